//! Every setting, once. Links, attributes, flags, JSON and the manual's table derive from this list.

use serde::Serialize;

/// What a setting has a say in.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Role {
    /// The numbers. These are recorded in every result.
    Numbers,
    /// Which other settings apply by default.
    Preset,
    /// What the page computes. It has no flag.
    Page,
    /// How results are drawn.
    Figure,
    /// How the page shows a run. It has no flag, and a change does not restart the run.
    Display,
}

/// The description of one setting.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Key {
    pub(crate) name: &'static str,
    pub(crate) default: &'static str,
    /// Views in which the default is another.
    pub(crate) view_defaults: &'static [(&'static str, &'static str)],
    pub(crate) help: &'static str,
    pub(crate) role: Role,
}

const fn key(name: &'static str, default: &'static str, role: Role, help: &'static str) -> Key {
    Key {
        name,
        default,
        view_defaults: &[],
        help,
        role,
    }
}

impl Key {
    const fn but(self, view_defaults: &'static [(&'static str, &'static str)]) -> Self {
        Self {
            view_defaults,
            ..self
        }
    }

    /// The name, alike as a query key, an attribute, a flag and a JSON key.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The value where neither the user, the preset nor the view gives one.
    pub fn default_value(&self) -> &'static str {
        self.default
    }

    /// What the setting means.
    pub fn help(&self) -> &'static str {
        self.help
    }

    /// Whether only the page has a use for it.
    pub fn is_page_only(&self) -> bool {
        matches!(self.role, Role::Page | Role::Display)
    }
}

#[rustfmt::skip]
pub(crate) const KEYS: &[Key] = &[
    key("preset", "paper", Role::Preset, "A named set of the other settings, which override it"),
    key("view", "sample", Role::Page, "The question that the page answers: sample, error, order or theory"),
    key("potential", "x^2/2 + sin(x)", Role::Numbers, "The potential U, as a formula in x, or in x1, x2, … (beside a loss it is the prior, and 0 if not given)"),
    key("observable", "x", Role::Numbers, "The function f to average, in positions and velocities (v, or v1, v2, …)"),
    key("stochastic-gradient", "grad + uniform(-0.8, 0.8)*x + normal(0, 0.4)", Role::Numbers,
        "What sg- methods use for each component of the gradient. grad is the true one; each call of uniform(low, high) or normal(mean, sd) is its own draw"),
    key("methods", "em,ubu,sg-em,sg-ubu", Role::Numbers, "Schemes between commas: em, ubu, left-point, or any word in A, B, O and U, each with an optional prefix sg-, svrg-, saga- or sms-")
        .but(&[("sample", "em,ubu"), ("theory", "em,ubu,sg-ubu")]),
    key("step", "2^-1,2^-2,2^-3,2^-4,2^-5,2^-6", Role::Numbers, "The step size h, or several between commas")
        .but(&[("sample", "0.5"), ("theory", "0.5")]),
    key("gamma", "2", Role::Numbers, "The friction γ, from 0 up"),
    key("temperature", "1", Role::Numbers, "The temperature kT"),
    key("x0", "0.2", Role::Numbers, "The starting position: one value for all coordinates, or a list"),
    key("v0", "-0.3", Role::Numbers, "The starting velocity: one value for all coordinates, or a list"),
    key("time", "1e5", Role::Numbers, "The simulated time T that each chain averages over; for the strong error, the time at which paths are compared")
        .but(&[("order", "1"), ("theory", "200")]),
    key("burn-in", "0", Role::Numbers, "Simulated time discarded before the average starts"),
    key("chains", "100", Role::Numbers, "The number of independent chains"),
    key("seed", "1", Role::Numbers, "A whole number that fixes every random draw"),
    key("exact", "", Role::Numbers, "The exact mean of the observable, for where it cannot be computed"),
    key("data", "", Role::Numbers, "A CSV table: the name of a file or of a synthetic table, or the text itself"),
    key("loss", "", Role::Numbers, "A formula in the table’s columns and the positions. Its sum over the rows is added to the potential"),
    key("batch", "", Role::Numbers, "LaneVector in a mini-batch, or several sizes between commas. A tenth of the table if not given"),
    key("coordinates", "1,2", Role::Page, "The two coordinates that the sample view draws"),
    key("against", "step", Role::Figure, "What the error is plotted against: step; time; parts, for bias² beside variance; cost, for step at a fixed budget; or batch"),
    key("budget", "1e4", Role::Figure, "Gradient evaluations for each chain in the figure at fixed cost"),
    key("tolerance", "0.01", Role::Figure, "The root-mean-square error for which the predictor names the cheapest method and step"),
    key("predict", "true", Role::Figure, "Whether to draw predicted curves with what is sampled: true or false")
        .but(&[("sample", "false")]),
    key("horizon", "1e7", Role::Display, "The time T of the predicted figure in the error view"),
    key("moment", "1", Role::Display, "The time t at which the theory view draws the Kolmogorov solution"),
    key("speed", "6", Role::Display, "Simulated time per second in the sample view, or max"),
    key("plots", "", Role::Display, "The figures to show, between commas. All of the view’s if not given"),
    key("controls", "", Role::Display, "The controls to show, between commas; or all, or none"),
    key("compact", "false", Role::Display, "Whether to show only the main figures and controls, and no prose: true or false"),
    key("autoplay", "true", Role::Display, "Whether a run starts by itself: true or false. It never does where the reader asks for reduced motion"),
    key("theme", "auto", Role::Display, "The colours: light, dark, or auto to follow the reader’s system"),
];
