//! The problem as compiled formulas: the potential, its gradients and the observable.

mod gradient_law;
mod probe;

use std::sync::Arc;

pub use gradient_law::GradientLaw;
pub use probe::Probe;

use crate::error::{Error, Result};
use crate::formula::{Graph, Id, Input, Lowering, Tape};
use crate::limits;
use crate::settings::Config;
use crate::simd::Law;

pub struct Model {
    pub dimension: usize,
    pub graph: Graph,
    /// U without its additive constant, which would only cost digits.
    pub potential: Id,
    pub offset: f64,
    pub observable: Id,
    pub gradient: Vec<Id>,
    pub stochastic_gradient: Vec<Id>,
    /// The laws of the stochastic gradient's draws. Draw k of coordinate i is the extra input
    /// numbered i·(number of draws) + k.
    pub draws: Vec<Law>,
    pub tapes: Tapes,
}

pub struct Tapes {
    pub gradient: Arc<Tape>,
    pub stochastic_gradient: Arc<Tape>,
    pub observable: Arc<Tape>,
}

impl Model {
    pub fn new(config: &Config) -> Result<Self> {
        let dimension = config.dimension;
        let mut graph = Graph::default();
        let typed = Lowering::new(&mut graph).lower(&config.potential);
        let (offset, terms) = graph.terms(typed);
        if !offset.is_finite() {
            return Err(Error::about("potential", "A constant in this formula is infinite or undefined."));
        }
        let potential = graph.sum(&terms);
        let observable = Lowering::new(&mut graph).lower(&config.observable);
        let gradient = graph.gradient(potential, dimension);

        let (mut draws, mut stochastic_gradient) = (Vec::new(), Vec::new());
        for (coordinate, &component) in gradient.iter().enumerate() {
            let mut lowering = Lowering::for_component(&mut graph, coordinate, component, coordinate * draws.len());
            stochastic_gradient.push(lowering.lower(&config.stochastic_gradient));
            draws = lowering.draws;
            if draws.len() > limits::DRAWS {
                let message = format!("The limit is {} calls of uniform and normal.", limits::DRAWS);
                return Err(Error::about("stochastic-gradient", message));
            }
        }
        let tapes = Tapes {
            gradient: Tape::new(&graph, &gradient),
            stochastic_gradient: Tape::new(&graph, &stochastic_gradient),
            observable: Tape::new(&graph, &[observable]),
        };
        Ok(Self { dimension, graph, potential, offset, observable, gradient, stochastic_gradient, draws, tapes })
    }

    /// Evaluates nodes of this model's graph.
    pub fn probe(&self, outputs: &[Id]) -> Probe {
        Probe::new(&Tape::new(&self.graph, outputs), self.dimension, 0)
    }

    /// Evaluates every derivative of `node` of the given order with respect to `inputs`.
    pub fn derivatives(&self, node: Id, inputs: &[Input], order: usize) -> Probe {
        let mut graph = self.graph.clone();
        let mut nodes = vec![node];
        for _ in 0..order {
            nodes = nodes.into_iter().flat_map(|node| graph.derivatives(node, inputs.iter().copied())).collect();
        }
        Probe::new(&Tape::new(&graph, &nodes), self.dimension, 0)
    }

    /// The stiffnesses of the springs that would pull as U does at the two `ends` of a range, in
    /// ascending order. One dimension only.
    pub fn pull(&self, ends: [f64; 2]) -> [f64; 2] {
        let slopes = self.probe(&self.gradient).along(&ends);
        let [left, right] = [0, 1].map(|end| (2.0 * slopes[end] / (ends[end] - ends[1 - end])).min(1e200));
        [left.min(right), left.max(right)]
    }

    /// What a full gradient costs for one chain, in additions.
    pub fn gradient_cost(&self) -> f64 {
        self.tapes.gradient.cost()
    }

    pub fn energy(&self) -> Probe {
        self.probe(&[self.potential])
    }

    /// The second derivatives of U, row by row.
    pub fn hessian(&self) -> Probe {
        self.derivatives(self.potential, &(0..self.dimension).map(Input::Position).collect::<Vec<_>>(), 2)
    }
}
