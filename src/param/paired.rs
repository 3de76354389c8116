//! Forms and choices, each listed together with what it means, so that none can be declared without its meaning.
//!
//! [`declared`] takes the declarations out while compiling. So the page, which needs only those, links no mathematics.

use super::{Form, Term, Values};

/// The declarations among `pairs`, of which there must be some.
pub(crate) const fn declared<D: Copy, M, const N: usize>(pairs: &[(D, M); N]) -> [D; N] {
    let mut declarations = [pairs[0].0; N];
    let mut place = 1;
    while place < N {
        declarations[place] = pairs[place].0;
        place += 1;
    }
    declarations
}

/// A choice's name and label, with what it means.
pub(crate) type Choice<M> = ((&'static str, &'static str), M);

impl Values {
    /// The pair that the choice `key` names, among the `pairs` that it was [`declared`] from.
    pub(crate) fn choice_among<M: Copy>(&self, key: &str, pairs: &[Choice<M>]) -> Choice<M> {
        *pairs.iter().find(|((name, _), _)| *name == self.choice(key)).expect("the choice is among its pairs")
    }
}

impl Term {
    /// The meaning of its form, which was [`declared`] from `pairs`.
    pub(crate) fn meaning<'a, M>(&self, pairs: &'a [(Form, M)]) -> &'a M {
        &pairs.iter().find(|(form, _)| form.name == self.name).expect("the form is among its pairs").1
    }
}
