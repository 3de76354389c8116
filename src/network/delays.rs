//! The distribution of delays, in fixed memory.
//!
//! A float's exponent and first ten bits choose its bin, so the bins are under 0.1% wide at any size, from picoseconds
//! to years. (HdrHistogram does the same for whole numbers in a range that is fixed first.) Each bin keeps its longest
//! delay, which stands for them all. So a percentile is never too short, and is exact where a bin has one value.

const BITS: u32 = 10;
const BINS: usize = 1 << BITS;
/// The bits of a float that are below those of its bin.
const FINER: u32 = f64::MANTISSA_DIGITS - 1 - BITS;
/// The exponents that are told apart: from 2⁻³² to 2⁹⁶ nanoseconds.
const FIRST_EXPONENT: usize = 1023 - 32;
const OCTAVES: usize = 128;

#[derive(Clone, Copy, Default)]
struct Bin {
    count: u64,
    longest: f64,
}

#[derive(Clone)]
pub(super) struct Delays {
    /// Each is made when its first delay comes.
    octaves: Vec<Option<Box<[Bin; BINS]>>>,
}

impl Default for Delays {
    fn default() -> Self {
        Self { octaves: vec![None; OCTAVES] }
    }
}

#[cold]
fn new_octave() -> Box<[Bin; BINS]> {
    Box::new([Bin::default(); BINS])
}

impl Delays {
    /// Takes a `delay` that is not negative.
    #[inline]
    pub(super) fn add(&mut self, delay: f64) {
        let place = ((delay.to_bits() >> FINER) as usize)
            .clamp(FIRST_EXPONENT * BINS, (FIRST_EXPONENT + OCTAVES) * BINS - 1);
        let bin =
            &mut self.octaves[place / BINS - FIRST_EXPONENT].get_or_insert_with(new_octave)[place % BINS];
        bin.count += 1;
        bin.longest = if delay > bin.longest { delay } else { bin.longest };
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        for (own, other) in self.octaves.iter_mut().zip(&other.octaves) {
            let Some(other) = other else { continue };
            for (bin, other) in own.get_or_insert_with(new_octave).iter_mut().zip(other.iter()) {
                *bin = Bin { count: bin.count + other.count, longest: bin.longest.max(other.longest) };
            }
        }
    }

    /// Rising delays, each with the number of delays that are no longer.
    pub(super) fn steps(&self) -> Vec<(f64, u64)> {
        let bins = self.octaves.iter().flatten().flat_map(|octave| octave.iter()).filter(|bin| bin.count > 0);
        let mut so_far = 0;
        let step = |bin: &Bin| {
            so_far += bin.count;
            (bin.longest, so_far)
        };
        bins.map(step).collect()
    }
}
