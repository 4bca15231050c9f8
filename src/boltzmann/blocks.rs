//! Splits the coordinates into blocks that are independent under the Boltzmann density, and
//! studies each by whatever its form allows.

use super::laplace::Peak;
use super::nested::{Average, Nested};
use super::wells::{self, Well};
use super::{Failure, Marginal, lattice};
use crate::formula::{Graph, Id, Input};
use crate::model::{Energy, Model, PointEvaluator};

/// A plane whose energy costs more additions than this is integrated on a lattice about its peak.
const COSTLY: f64 = 400.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// One or two coordinates, by adaptive quadrature.
    Quadrature,
    Lattice,
    Gaussian,
    /// Only its peak is known.
    Unknown,
}

pub struct Block {
    pub coordinates: Vec<usize>,
    pub energy: Energy,
    pub form: Form,
    /// Every form has one but a single coordinate by quadrature.
    pub peak: Option<Peak>,
}

/// The problem, with a graph that may grow and a running total of work.
pub struct Blocks<'a> {
    pub model: &'a Model,
    pub graph: Graph,
    pub temperature: f64,
    pub blocks: Vec<Block>,
    pub start: &'a [f64],
    spent: f64,
}

pub fn positions(coordinates: &[usize]) -> Vec<Input> {
    coordinates.iter().copied().map(Input::Position).collect()
}

impl<'a> Blocks<'a> {
    pub async fn new(
        model: &'a Model,
        temperature: f64,
        start: &'a [f64],
    ) -> Result<Self, Failure> {
        let mut this = Self {
            model,
            graph: model.graph.clone(),
            temperature,
            blocks: Vec::new(),
            start,
            spent: 0.0,
        };
        let terms = model.graph.terms(model.potential.base).1;
        let mut owner: Vec<usize> = (0..model.dimension).collect();
        for node in terms.iter().map(|term| term.1).chain(model.potential.loss) {
            let joined: Vec<usize> = model
                .graph
                .coordinates(node)
                .into_iter()
                .map(|i| owner[i])
                .collect();
            owner
                .iter_mut()
                .filter(|owner| joined.contains(owner))
                .for_each(|owner| *owner = joined[0]);
        }
        let owner_of = |node: Id| model.graph.coordinates(node).first().map(|&i| owner[i]);
        let owners: Vec<Option<usize>> = terms.iter().map(|term| owner_of(term.1)).collect();
        for block in (0..model.dimension).filter(|block| owner.contains(block)) {
            let own: Vec<_> = terms
                .iter()
                .zip(&owners)
                .filter(|pair| *pair.1 == Some(block))
                .map(|pair| *pair.0)
                .collect();
            let energy = Energy {
                base: this.graph.sum(&own),
                loss: model
                    .potential
                    .loss
                    .filter(|&loss| owner_of(loss) == Some(block)),
            };
            let coordinates: Vec<usize> = (0..model.dimension)
                .filter(|&i| owner[i] == block)
                .collect();
            if energy
                .nodes()
                .all(|node| this.graph.coordinates(node).is_empty())
                && model.dimension > 1
            {
                return Err(Failure::Absent(block));
            }
            let quadratic = energy.nodes().all(|node| this.graph.degree(node) <= 2);
            let form = match coordinates.len() {
                1 if energy.loss.is_none() => Form::Quadrature,
                _ if quadratic => Form::Gaussian,
                2 if energy.loss.is_some() && this.probe(energy, &[], 0).cost > COSTLY => {
                    Form::Lattice
                }
                1 | 2 => Form::Quadrature,
                _ => Form::Unknown,
            };
            let probes = || [0, 1, 2].map(|order| this.probe(energy, &coordinates, order));
            let peak = match form {
                Form::Quadrature => None,
                Form::Gaussian => Some(
                    Peak::of_quadratic(&probes(), &coordinates, start.len(), temperature).await?,
                ),
                _ => Some(Peak::search(&probes(), &coordinates, start, temperature).await?),
            };
            this.blocks.push(Block {
                coordinates,
                energy,
                form,
                peak,
            });
        }
        Ok(this)
    }

    pub fn probe(&self, function: Energy, coordinates: &[usize], order: usize) -> PointEvaluator {
        self.model
            .evaluator_in(&self.graph, function, &positions(coordinates), order)
    }

    /// The wells of the blocks that have several, and whose marginals cannot show them.
    pub async fn wells(&self, marginals: &[Option<Marginal>]) -> Vec<Well> {
        let mut found = Vec::new();
        for block in self
            .blocks
            .iter()
            .filter(|block| marginals[block.coordinates[0]].is_none())
        {
            let Some(peak) = block
                .peak
                .as_ref()
                .filter(|peak| peak.typical_points.is_empty())
            else {
                continue;
            };
            let probes = [0, 1, 2].map(|order| self.probe(block.energy, &block.coordinates, order));
            let landmarks_of = |&i: &usize| {
                let mut landmarks = self.graph.landmarks(block.energy.base, Input::Position(i));
                landmarks.dedup();
                landmarks
            };
            let landmarks: Vec<Vec<f64>> = block.coordinates.iter().map(landmarks_of).collect();
            found.extend(
                wells::find(
                    &probes,
                    &block.coordinates,
                    &peak.position,
                    &landmarks,
                    self.temperature,
                )
                .await,
            );
        }
        found
    }

    /// The coordinates of every block whose positions `node` reads.
    pub fn coordinates_tied_to(&self, node: Id) -> Vec<usize> {
        let read = self.graph.coordinates(node);
        (0..self.model.dimension)
            .filter(|&i| {
                self.block_of(i)
                    .coordinates
                    .iter()
                    .any(|j| read.contains(j))
            })
            .collect()
    }

    pub fn block_of(&self, coordinate: usize) -> &Block {
        self.blocks
            .iter()
            .find(|block| block.coordinates.contains(&coordinate))
            .unwrap_or(&self.blocks[0])
    }

    /// The energy of the smallest set of coordinates whose joint density is known and that includes
    /// `wanted`; and that set, with `wanted` first. With `roughly`, a peak stands for its block.
    pub fn joint_energy(
        &mut self,
        wanted: &[usize],
        roughly: bool,
    ) -> Result<(Energy, Vec<usize>), Failure> {
        let (mut total, mut all) = (
            Energy {
                base: self.graph.constant(0.0),
                loss: None,
            },
            wanted.to_vec(),
        );
        for block in &self.blocks {
            let own: Vec<usize> = wanted
                .iter()
                .copied()
                .filter(|i| block.coordinates.contains(i))
                .collect();
            let base = match (&block.peak, block.form) {
                _ if own.is_empty() => continue,
                (Some(peak), form) if roughly || form == Form::Gaussian => {
                    peak.marginal_energy(&mut self.graph, &own, self.temperature)
                }
                (_, Form::Unknown) => return Err(Failure::Coupled),
                _ => {
                    all.extend(block.coordinates.iter().filter(|i| !own.contains(i)));
                    total.loss = total.loss.or(block.energy.loss);
                    block.energy.base
                }
            };
            total.base = self.graph.add(total.base, base);
        }
        Ok((total, all))
    }

    /// The mean of `node`, and the marginal of the first of `wanted`, which are its coordinates.
    pub async fn average(&mut self, node: Id, wanted: &[usize]) -> Result<Average, Failure> {
        let (energy, coordinates) = self.joint_energy(wanted, false)?;
        let mut axes = positions(&coordinates);
        axes.extend(
            self.graph
                .inputs(node)
                .into_iter()
                .filter(|input| matches!(input, Input::Velocity(_))),
        );
        let [energy_probe, observable] = [
            energy,
            Energy {
                base: node,
                loss: None,
            },
        ]
        .map(|function| self.probe(function, &[], 0));
        let on_lattice = self.blocks.iter().find(|block| {
            block.form == Form::Lattice && wanted.iter().any(|i| block.coordinates.contains(i))
        });
        match on_lattice.and_then(|block| block.peak.as_ref()) {
            Some(peak) if axes.len() == 2 => {
                lattice::average(
                    &energy_probe,
                    &observable,
                    peak,
                    [coordinates[0], coordinates[1]],
                    self.temperature,
                )
                .await
            }
            None if coordinates.len() <= 2 && axes.len() <= 3 => {
                let landmarks = |input: Input| {
                    energy
                        .nodes()
                        .flat_map(|node| self.graph.landmarks(node, input))
                        .collect()
                };
                let axes: Vec<_> = axes
                    .into_iter()
                    .map(|input| (input, landmarks(input)))
                    .collect();
                Nested {
                    energy: &energy_probe,
                    observable: &observable,
                    temperature: self.temperature,
                    axes: &axes,
                    spent: &mut self.spent,
                }
                .average()
                .await
            }
            _ => Err(Failure::Entangled),
        }
    }
}
