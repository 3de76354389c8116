//! The front door's questions, one for each kind of user.

use leptos::prelude::*;

use super::anchor;

struct Question {
    /// Who asks it.
    asker: &'static str,
    /// Its words, and the link that starts to answer it.
    asked: (&'static str, &'static str),
    /// The questions that come next.
    further: &'static [(&'static str, &'static str)],
    /// A sketch of the answer, as paths in a box of 120 by 48: its curve, its limit, and what breaks the limit.
    sketch: [&'static str; 3],
}

const QUESTIONS: [Question; 5] = [
    Question {
        asker: "Networks",
        asked: ("What would my link drop, when, and from whom?", "replay"),
        further: &[("Size a policer", "bucket"), ("Size a buffer for TCP", "tcp")],
        sketch: [
            "M2 44h10l3-7 4 7h9l4-30h7l5 30h12l3-11 4 11h11l4-30h10l6 30h9l3-5 3 5h9",
            "M2 14h116",
            "M33 4l5 5m0-5l-5 5M77 4l5 5m0-5l-5 5M85 4l5 5m0-5l-5 5",
        ],
    },
    Question {
        asker: "Video",
        asked: (
            "Which maxrate and bufsize does my video need?",
            "bucket?source=trace(sample:video)&rate=2.5Mbit/s",
        ),
        further: &[(
            "The link for 200 streams",
            "plan?solve=link&measure=loss&source=trace(sample:video)&sources=200&buffer=500kB&target=1e-6",
        )],
        sketch: [
            "M6 45V10M13 45v-9M20 45v-14M27 45v-8M34 45v-12M41 45v-7M48 45V4M55 45v-12M62 45v-17M69 45v-10M76 45v-15M83 45v-8M90 45V14M97 45v-7M104 45v-11M111 45v-6",
            "M2 22h116",
            "",
        ],
    },
    Question {
        asker: "Services",
        asked: (
            "How many workers keep my requests' wait short?",
            "servers?solve=servers&arrivals=trace(sample:requests)&wait=1s&target=0.01",
        ),
        further: &[("Set a rate limit", "bucket?source=trace(sample:requests)")],
        sketch: [
            "M2 4h16v5h16v8h16v10h16v9h16v5h16v3h20",
            "M2 32h116",
            "M74 36m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
        ],
    },
    Question {
        asker: "Research",
        asked: ("How rare is overflow, far out in the tail?", "fluid"),
        further: &[("Many sources", "loss-curve"), ("Long-range dependence", "gaussian")],
        sketch: ["M3 4C14 26 44 33 117 39", "M3 4L52 46M3 24L117 40", ""],
    },
    Question {
        asker: "Teaching",
        asked: ("Why do queues form? Take a first course.", "packets?burst=1&lesson=queues:1"),
        further: &[("Watch packets queue", "packets")],
        sketch: [
            "M8 17v14M21 17v14M56 17v14M64 17v14M72 17v14M80 17v14M104 24m-9 0a9 9 0 1 0 18 0a9 9 0 1 0-18 0",
            "M48 12h39v24h-39",
            "M38 38l6 6m0-6l-6 6",
        ],
    },
];

pub fn cards() -> impl IntoView {
    QUESTIONS.map(|Question { asker, asked: (words, link), further, sketch: [curve, limit, breach] }| {
        view! {
            <li>
                <a class="lead" href=format!("#/{link}")>
                    <svg viewBox="0 0 120 48" aria-hidden="true">
                        <path class="limit" d=limit /> <path d=curve /> <path class="breach" d=breach />
                    </svg>
                    <small>{asker}</small> " " <b>{words}</b>
                </a>
                <ul>{further.iter().copied().map(anchor).collect_view()}</ul>
            </li>
        }
    })
}
