//! What an x86-64 processor can do. `build.rs` asks too, so this file uses nothing else of the crate.

use std::arch::x86_64::__cpuid;
use std::sync::LazyLock;

pub fn has_avx2_and_bit_instructions() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

pub fn has_avx512_for_bytes() -> bool {
    has_avx2_and_bit_instructions()
        && is_x86_feature_detected!("fma")
        && is_x86_feature_detected!("f16c")
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512bitalg")
        && is_x86_feature_detected!("avx512vpopcntdq")
}

/// AMD's `pext` is microcode before Zen 3 (family 19h), and so is Hygon's. The answer is kept
/// because `cpuid` traps in a virtual machine.
#[allow(unused_unsafe, reason = "`__cpuid` is unsafe in older compilers")]
pub static FAST_PEXT: LazyLock<bool> = LazyLock::new(|| {
    // SAFETY: every x86-64 processor has `cpuid`, with these two leaves.
    let (vendor, signature) = unsafe { (__cpuid(0).ebx.to_le_bytes(), __cpuid(1).eax) };
    let family = (signature >> 8 & 0xF) + (signature >> 20 & 0xFF);
    !matches!(&vendor, b"Auth" | b"Hygo") || family >= 0x19
});
