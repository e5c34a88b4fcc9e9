//! The switch of the covering bound: it stays on for as long as it saves more than it costs.
//!
//! What it saves is measured. Now and then a node that it has ended is searched all the same, for a
//! limited time: an *audit*. Every node that it ends earns what the recent audits took, and every
//! round is paid for. Once the balance is spent the bound rests, for longer each time that it has
//! failed. All times are on the kernel's clock, which counts work, so a search is repeatable.
//!
//! After a rest the search is deep down, where ending a node saves little. So the balance is topped
//! up for as long as the bound ends ever older nodes, and the next rest is longer by as much.

pub struct Meter {
    /// The cost of one try at this level, roughly.
    unit: u64,
    /// What a unit of an audit that ran to its end is worth, in halves.
    worth: u64,
    /// The bound is off until this time, or until the stack is lower than `floor`.
    resumes: u64,
    floor: usize,
    audit_began: Option<u64>,
    /// What ending a node saves, by the recent audits.
    saving: u64,
    /// How many more nodes are ended before the next audit, and how many were before the last.
    until_audit: u32,
    audit_gap: u32,
    balance: i64,
    /// Since the last rest: what the balance was given, and the lowest stack at which a node was ended.
    granted: u64,
    lowest: usize,
    /// The next rest, as a multiple of what was granted.
    rest: u64,
}

/// In tries: a grant, the balance that shows the bound to pay, the highest, and the longest audit.
const GRANT: u64 = 128;
const PROVEN: u64 = 512;
const MOST_SAVED: u64 = 1024;
const LONGEST_AUDIT: u64 = 128;
const WIDEST_AUDIT_GAP: u32 = 256;
/// Where the bound never pays, it takes one part in the longest of these.
const RESTS: std::ops::RangeInclusive<u64> = 1..=256;

/// A round of the covering bound over so many words, on the kernel's clock.
pub fn round_cost(words: usize) -> u64 {
    (2 * words + words * words / 4) as u64
}

impl Meter {
    /// The bound branches two ways, which makes more nodes than the search without it would have. So in one word, where
    /// nodes are cheap, an audit overstates the saving. In more words it understates it, as each saving leads to others.
    pub fn new(words: usize) -> Self {
        Self::rested(8 * round_cost(words), if words == 1 { 1 } else { 4 })
    }

    fn rested(unit: u64, worth: u64) -> Self {
        Self {
            unit,
            worth,
            resumes: GRANT / 4 * unit,
            floor: 0,
            audit_began: None,
            saving: 0,
            until_audit: 0,
            audit_gap: 0,
            balance: 0,
            granted: 0,
            lowest: usize::MAX,
            rest: *RESTS.start(),
        }
    }

    /// `height` is the number of pending nodes at this level.
    #[inline(always)]
    pub fn is_on(&self, now: u64, height: usize) -> bool {
        now >= self.resumes || height < self.floor
    }

    /// Ends the audit, if there is one.
    #[inline(always)]
    pub fn settle(&mut self, now: u64) {
        if let Some(began) = self.audit_began.take() {
            let longest = LONGEST_AUDIT * self.unit;
            let took = if now - began < longest { (now - began) * self.worth / 2 } else { longest };
            self.saving = if self.audit_gap <= 1 { took } else { (3 * self.saving + took) / 4 };
            (self.resumes, self.floor) = (now, 0);
            self.earn(took);
        }
    }

    /// Pays for a try that left its node open. To decide on a candidate is to end one child.
    pub fn note_failure(&mut self, now: u64, cost: u64, decided: u64) {
        self.earn(self.saving * decided.min(2));
        if self.granted == 0 {
            self.top_up();
        }
        self.balance -= cost as i64;
        if self.balance < 0 {
            let rest = (4 * self.rest).min(*RESTS.end());
            *self =
                Self { resumes: now + self.rest * self.granted, rest, ..Self::rested(self.unit, self.worth) };
        }
    }

    /// Pays for a try that ended its node. Returns whether that is to be searched for an audit.
    pub fn note_success(&mut self, now: u64, cost: u64, height: usize) -> bool {
        self.balance -= cost as i64;
        if height < self.lowest {
            self.lowest = height;
            self.top_up();
        }
        if self.until_audit > 0 {
            self.until_audit -= 1;
            self.earn(self.saving);
            return false;
        }
        self.until_audit = self.audit_gap;
        self.audit_gap = (2 * self.audit_gap).clamp(1, WIDEST_AUDIT_GAP);
        (self.audit_began, self.resumes, self.floor) = (Some(now), now + LONGEST_AUDIT * self.unit, height);
        true
    }

    fn top_up(&mut self) {
        let more = ((GRANT * self.unit) as i64 - self.balance).max(0);
        (self.balance, self.granted) = (self.balance + more, self.granted + more as u64);
    }

    fn earn(&mut self, saved: u64) {
        self.balance = (self.balance + saved as i64).min((MOST_SAVED * self.unit) as i64);
        if self.balance > (PROVEN * self.unit) as i64 {
            self.rest = *RESTS.start();
        }
    }
}
