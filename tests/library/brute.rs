//! The definitions, computed as plainly as possible. Nothing here is shared with the library.

pub type Sets = Vec<Vec<u32>>;

#[derive(Clone)]
pub struct Dense(pub Vec<Vec<bool>>);

impl Dense {
    pub fn new(n: usize, mut adjacent: impl FnMut(usize, usize) -> bool) -> Self {
        let mut matrix = vec![vec![false; n]; n];
        for (u, v) in (0..n).flat_map(|u| (0..u).map(move |v| (u, v))) {
            matrix[u][v] = adjacent(v, u);
            matrix[v][u] = matrix[u][v];
        }
        Self(matrix)
    }

    pub fn random(n: usize, density: f64, rng: &mut fastrand::Rng) -> Self {
        Self::new(n, |_, _| rng.f64() < density)
    }

    /// A graph small enough for brute force, of any density, sometimes with twins or planted groups.
    pub fn any(k: usize, rng: &mut fastrand::Rng) -> Self {
        let density = rng.f64();
        let n = rng.usize(..=if density < 0.6 && k < 4 { 26 } else { 16 });
        let (base, kind) = (Self::random(n, density, rng), rng.u8(..4));
        let class: Vec<usize> = (0..n).map(|_| rng.usize(..n.div_ceil(3))).collect();
        match kind {
            0 if n <= 16 => Self::new(n, |u, v| class[u] == class[v] || base.0[class[u]][class[v]]),
            1 => Self::new(n, |u, v| base.0[u][v] || (class[u] % 3 == class[v] % 3 && rng.f64() < 0.9)),
            _ => base,
        }
    }

    pub fn vertices(&self) -> std::ops::Range<u32> {
        0..self.0.len() as u32
    }

    pub fn csr(&self) -> (Vec<usize>, Vec<u32>) {
        let (mut offsets, mut neighbors) = (vec![0], vec![]);
        for row in &self.0 {
            neighbors.extend(self.vertices().filter(|&v| row[v as usize]));
            offsets.push(neighbors.len());
        }
        (offsets, neighbors)
    }

    pub fn is_plex(&self, set: &[u32], k: usize) -> bool {
        let degree = |u: u32| set.iter().filter(|&&v| self.0[u as usize][v as usize]).count();
        set.iter().rev().all(|&u| degree(u) + k >= set.len())
    }

    pub fn is_connected(&self, set: &[u32]) -> bool {
        let (mut reached, mut unseen) = (set[..1].to_vec(), set[1..].to_vec());
        while let Some(u) = reached.pop() {
            reached.extend(unseen.extract_if(.., |&mut v| self.0[u as usize][v as usize]));
        }
        unseen.is_empty()
    }

    /// Every maximal k-plex of at least q vertices, in ascending order.
    pub fn maximal_plexes(&self, k: usize, q: usize) -> Sets {
        let mut found = vec![];
        self.grow(&mut vec![], &self.vertices().collect::<Vec<_>>(), k, q, &mut found);
        found
    }

    /// Every subset of a plex is a plex, so adding vertices in ascending order visits them all.
    fn grow(&self, plex: &mut Vec<u32>, joiners: &[u32], k: usize, q: usize, found: &mut Sets) {
        if joiners.is_empty() && plex.len() >= q.max(1) {
            found.push(plex.clone());
        }
        for (i, &vertex) in joiners.iter().enumerate() {
            if plex.last().is_some_and(|&last| vertex < last) || plex.len() + joiners.len() - i < q {
                continue;
            }
            plex.push(vertex);
            let mut still = joiners.to_vec();
            still.retain(|&other| {
                plex.push(other);
                let fits = other != vertex && self.is_plex(plex, k);
                plex.pop();
                fits
            });
            self.grow(plex, &still, k, q, found);
            plex.pop();
        }
    }
}
