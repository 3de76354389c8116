//! From the laws of a link to [`Law`]s.

use crate::error::Result;
use crate::law::Law;
use crate::param::{Term, Values};
use crate::text::{digits_apart, number};

impl Term {
    /// The law that this term writes. Errors name the argument.
    pub(crate) fn law(&self) -> Result<Law> {
        let arg = |key| self.args.number(key);
        let law = match self.name {
            "det" => Law::det(),
            "erlang" => Law::erlang(arg("k") as u32)?,
            "h2" => Law::h2(arg("scv"), arg("p"))?,
            "tpt" => {
                Law::tpt(arg("alpha"), arg("theta"), arg("phases").is_finite().then(|| arg("phases") as u32))?
            }
            "pme" => Law::pme(arg("alpha"))?,
            "pareto" => Law::pareto(arg("alpha"))?,
            "weibull" => Law::weibull(arg("shape"))?,
            "lognormal" => Law::lognormal(arg("sigma"))?,
            _ => Law::exp(),
        };
        law.with_mean(arg("mean"))
    }

    /// A short name of the law for a legend, without its mean: "Pareto α = 1.4".
    pub(crate) fn law_label(&self) -> String {
        // A tail index of 1.00001 must not read as 1.
        let arg = |key| number(self.args.number(key), digits_apart(self.args.number(key), 1.0, 4));
        match self.name {
            "det" => "constant".into(),
            "erlang" => format!("Erlang k = {}", arg("k")),
            "h2" => format!("H₂ C² = {}, p = {}", arg("scv"), arg("p")),
            "tpt" => format!("power tail α = {}, {} phases", arg("alpha"), arg("phases")),
            "pme" => format!("Pareto mixture α = {}", arg("alpha")),
            "pareto" => format!("Pareto α = {}", arg("alpha")),
            "weibull" => format!("Weibull shape {}", arg("shape")),
            "lognormal" => format!("lognormal σ = {}", arg("sigma")),
            _ => "exponential".into(),
        }
    }
}

impl Values {
    /// Every law given for `key`.
    pub(crate) fn laws(&self, key: &str) -> Result<Vec<Law>> {
        let terms = self.terms(key).into_iter().enumerate();
        terms.map(|(index, term)| term.law().map_err(|error| error.within(key, index))).collect()
    }

    /// The law of a key with a default.
    pub(crate) fn law(&self, key: &str) -> Result<Law> {
        self.term(key).law().map_err(|error| error.within(key, 0))
    }
}
