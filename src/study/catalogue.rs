//! The studies as people look for them: under the question that they answer, or by a word that they know.

use super::{Preset, STUDIES, Study, find};

/// A heading of the menu.
pub struct Topic {
    /// What its studies answer.
    pub question: &'static str,
    /// Each study's name, with the words that should find it beyond those of its declaration.
    studies: &'static [(&'static str, &'static str)],
}

/// The menu, in its order. Each study stands once.
pub static TOPICS: &[Topic] = &[
    Topic {
        question: "What happens to my traffic?",
        studies: &[
            (
                "replay",
                "capture pcap Wireshark tcpdump file drops loss delay latency microburst switch port QoS priority DRR",
            ),
            (
                "trace",
                "Hurst self-similar long-range dependence wavelet Hill fit peak file CSV SNMP Prometheus monitoring",
            ),
        ],
    },
    Topic {
        question: "What should I set?",
        studies: &[
            (
                "bucket",
                "policer shaper token leaky bucket rate limit tc tbf CIR CBS nginx ffmpeg maxrate bufsize VBV video",
            ),
            ("plan", "capacity bandwidth dimensioning streams video voice VoIP multiplexing gain"),
            ("tcp", "bufferbloat Reno Cubic CoDel AQM BDP bandwidth-delay congestion policer RTT"),
            (
                "servers",
                "M/M/1 M/M/c M/M/1/K M/D/1 M/G/1 G/G/1 Erlang Pollaczek Khinchine Kingman trunking workers threads pool agents call centre center latency log",
            ),
        ],
    },
    Topic {
        question: "Why do bursts matter?",
        studies: &[
            ("packets", "animation course beginner Little's law Poisson drop tail"),
            ("paths", "Pareto simulation running mean heavy"),
            ("laws", "Pareto Weibull lognormal exponential Erlang hyperexponential power law moments"),
            ("truncated-sum", "large deviations big jump"),
            ("time-scale", "dominant relevant critical"),
        ],
    },
    Topic {
        question: "How often does a buffer overflow?",
        studies: &[
            ("stairwave", "truncated heavy tail power law asymptote"),
            ("fluid", "fluid heavy tail Pareto asymptote"),
            ("fluid-mux", "Anick Mitra Sondhi AMS fluid Markov multiplexer"),
            ("loss-curve", "large deviations Bahadur Rao decay rate"),
            (
                "gaussian",
                "Hurst fractional Brownian fBm fGn Norros long-range autoregressive maximum variance",
            ),
            ("multiplex", "ATM cell loss Gaussian"),
            ("queue-length", "M/G/1 GI/M/1 power tail"),
        ],
    },
    Topic {
        question: "How much buffer is enough?",
        studies: &[
            ("buffer", "M/G/1 GI/M/1 power tail"),
            ("buffer-alpha", "M/G/1 GI/M/1 tail index"),
            ("buffer-size", "M/G/1 GI/M/1 backup"),
            ("stair-buffer", "stairs truncated"),
        ],
    },
    Topic {
        question: "What does sharing a link gain?",
        studies: &[
            ("acceptance", "admission control CAC effective bandwidth"),
            ("region", "admissible region admission control CAC effective bandwidth"),
            ("smoothing", "shaping multiplexing gain"),
            ("separation", "elephants circuit"),
        ],
    },
];

impl Topic {
    /// Its studies, in their order.
    pub fn studies(&self) -> impl Iterator<Item = &'static Study> + use<> {
        self.studies.iter().filter_map(|(name, _)| find(name).ok())
    }
}

impl Preset {
    /// What it shows, and the figure, table or example of the paper if it is one.
    pub fn name_and_figure(&self) -> (&'static str, Option<&'static str>) {
        let parts = self.name.strip_suffix(')').and_then(|name| name.rsplit_once(" ("));
        let is_figure = |(_, figure): &(&str, &str)| {
            ["Figure", "Table", "Example"].iter().any(|word| figure.starts_with(word))
        };
        parts.filter(is_figure).map_or((self.name, None), |(name, figure)| (name, Some(figure)))
    }
}

/// A study that a search has found.
pub struct Hit {
    /// The study.
    pub study: &'static Study,
    /// Those of its presets that the search names.
    pub presets: Vec<&'static Preset>,
}

/// The words of `text` in small letters with no marks, so that M/M/1 is mm1 and Jelenković is jelenkovic.
fn words(text: &str) -> Vec<String> {
    let plain = |word: &str| -> String {
        let letters =
            word.chars().map(|letter| if "ćĆ".contains(letter) { 'c' } else { letter.to_ascii_lowercase() });
        letters
            .filter(|letter| letter.is_ascii_alphanumeric() || !letter.is_ascii() && *letter != '’')
            .collect()
    };
    text.split([' ', '-', ',']).map(plain).filter(|word| !word.is_empty()).collect()
}

/// Whether each of the words `asked` starts a word of `text`. A plural finds its singular, and a number only itself.
fn has_all(text: &str, asked: &[String]) -> bool {
    let words = words(text);
    asked.iter().all(|asked| {
        let stem = asked.strip_suffix('s').filter(|stem| stem.len() > 2).unwrap_or(asked);
        let is_number = asked.starts_with(|letter: char| letter.is_ascii_digit());
        words.iter().any(|word| if is_number { word == asked } else { word.starts_with(stem) })
    })
}

/// The studies that have every word of `query`: first by their titles and keywords, and then by all else that they say.
pub fn search(query: &str) -> Vec<Hit> {
    let asked = words(query);
    let (mut near, mut far) = (Vec::new(), Vec::new());
    if asked.is_empty() {
        return near;
    }
    for &study in STUDIES {
        let listed = TOPICS.iter().flat_map(|topic| topic.studies).find(|(name, _)| *name == study.name);
        let keywords = listed.map_or("", |(_, keywords)| keywords);
        let own = format!("{} {} {keywords} {}", study.title, study.name, study.source);
        let is_named = |preset: &&Preset| has_all(preset.name, &asked);
        let mut presets: Vec<&Preset> = study.presets.iter().filter(is_named).collect();
        if has_all(&own, &asked) {
            near.push(Hit { study, presets });
            continue;
        }
        // The words may be shared out, as in "Choe figure 2".
        presets = study
            .presets
            .iter()
            .filter(|preset| has_all(&format!("{own} {}", preset.name), &asked))
            .collect();
        let labels = study.params.iter().map(|param| param.label).collect::<Vec<_>>().join(" ");
        if !presets.is_empty() || has_all(&format!("{own} {} {labels}", study.question), &asked) {
            far.push(Hit { study, presets });
        }
    }
    near.extend(far);
    near
}
