//! Runs an experiment to its end on this machine's threads.

use std::num::NonZeroUsize;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};

use crate::boltzmann::Target;
use crate::error::Error;
use crate::experiment::{Outcome, Problem, Task};
use crate::keys::{Setting, View};
use crate::lab::Lab;
use crate::plot::{self, Theme};
use crate::report::Report;
use crate::settings::{Display, Settings};

/// The question that a [`Run`] answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// Sample the statistical error of each method at each step size.
    Error,
    /// Compute the same error without sampling, from the discrete Poisson equation.
    Predict,
    /// Measure the strong error of each method at each step size, and fit its order.
    Order,
}

/// An experiment, from its settings to its [`Report`].
pub struct Run {
    lab: Lab,
    threads: usize,
}

impl Run {
    /// Checks the settings and finds the exact answer. The run will use every core.
    pub fn new(command: Command, settings: &Settings) -> Result<Self, Error> {
        Self::with_threads(command, settings, cores())
    }

    /// As [`Run::new`], on a given number of threads. The number never changes the result.
    pub fn with_threads(
        command: Command,
        settings: &Settings,
        threads: NonZeroUsize,
    ) -> Result<Self, Error> {
        let mut settings = settings.clone();
        settings.assign(
            Setting::View,
            match command {
                Command::Error | Command::Predict => View::Error,
                Command::Order => View::Order,
            }
            .name(),
        );
        let problem = Problem::new(&settings)?;
        Display::new(&settings)?;
        let target = Arc::new(Target::new(&problem.config, &problem.model)?);
        let threads = threads.get().min(1024);
        let lab = if command == Command::Predict {
            Lab::predicting(problem, target)?
        } else {
            Lab::new(problem, target, threads)?
        };
        Ok(Self { lab, threads })
    }

    /// Joins what [`Run::to_shard`] wrote into exactly the run that one program would have made. Each
    /// of `files` is a name, for messages, and a text. Of `shown`, only the settings of figures count.
    pub fn merge(files: &[(&str, &str)], shown: &Settings) -> Result<Self, Error> {
        Ok(Self {
            lab: Lab::merge(files, shown)?,
            threads: cores().get(),
        })
    }

    /// Starts a [`Command::Error`] again on share number `index` of its chains, from 1 to `count`.
    /// Its outcome is then [`Run::to_shard`]; a report of it covers only those chains.
    pub fn keep_shard(&mut self, index: usize, count: usize) -> Result<(), Error> {
        self.lab.keep_shard(index, count, self.threads)
    }

    /// A finished [`Command::Error`] as JSON, for [`Run::merge`].
    pub fn to_shard(&self) -> Result<String, Error> {
        self.lab.shard_file()
    }

    /// The state of a [`Command::Error`] as JSON, for [`Run::resume`].
    pub fn to_checkpoint(&self) -> Result<String, Error> {
        self.lab.checkpoint()
    }

    /// Carries on from a checkpoint of the same settings, to the same bits as an unbroken run. Only
    /// `time` may differ. After an error the run is as it was.
    pub fn resume(&mut self, checkpoint: &str) -> Result<(), Error> {
        self.lab.resume(checkpoint)
    }

    /// Runs to the end, and returns the result.
    pub fn finish(&mut self) -> Report {
        self.advance_while(|_| true);
        self.report()
    }

    /// Runs until the end, or until `carry_on` returns false. It is asked many times a second.
    pub fn advance_while(&mut self, mut carry_on: impl FnMut(&Self) -> bool) {
        if self.threads == 1 {
            while let Some(task) = self.lab.next_task() {
                self.lab.accept(task.start(&self.lab.problem).finish());
                if !carry_on(self) {
                    break;
                }
            }
            return;
        }
        let ((to_workers, tasks), (to_main, outcomes)) = (mpsc::channel(), mpsc::channel());
        let (tasks, problem) = (Mutex::new(tasks), Arc::clone(&self.lab.problem));
        std::thread::scope(|scope| {
            for _ in 0..self.threads {
                let (tasks, problem, to_main) = (&tasks, &problem, to_main.clone());
                scope.spawn(move || work(problem, tasks, &to_main));
            }
            let (mut pending, mut going) = (0, true);
            loop {
                while let Some(task) = (going && pending < self.threads)
                    .then(|| self.lab.next_task())
                    .flatten()
                {
                    pending += usize::from(to_workers.send(task).is_ok());
                }
                let Some(outcome) = (pending > 0)
                    .then(|| outcomes.recv().ok())
                    .flatten()
                    .flatten()
                else {
                    break;
                };
                pending -= 1;
                self.lab.accept(outcome);
                going = going && carry_on(self);
            }
            drop(to_workers);
        });
    }

    /// The share of the work that is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        self.lab.progress()
    }

    /// Whether the run has reached its end.
    pub fn is_done(&self) -> bool {
        self.lab.is_done()
    }

    /// The result so far.
    pub fn report(&self) -> Report {
        self.lab.report()
    }

    /// The run's figure as an SVG document. For a finished sweep, this works out the predicted
    /// curves that go under the sampled points.
    pub fn svg(&mut self) -> String {
        if self.is_done() {
            self.lab.start_predicting();
            self.advance_while(|_| true);
        }
        let figure = self
            .lab
            .figures()
            .into_iter()
            .find_map(|entry| self.lab.figure(entry.name, 1.0));
        figure
            .map(|figure| plot::svg(&figure, &Theme::default(), 720.0))
            .unwrap_or_default()
    }
}

fn cores() -> NonZeroUsize {
    std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)
}

fn work(problem: &Arc<Problem>, tasks: &Mutex<Receiver<Task>>, outcomes: &Sender<Option<Outcome>>) {
    /// Should a task panic, the main thread must hear of it and not wait for ever.
    struct Farewell<'a>(&'a Sender<Option<Outcome>>);
    impl Drop for Farewell<'_> {
        fn drop(&mut self) {
            let _ = self.0.send(None);
        }
    }
    let _farewell = Farewell(outcomes);
    while let Some(task) = tasks.lock().ok().and_then(|tasks| tasks.recv().ok()) {
        let _ = outcomes.send(Some(task.start(problem).finish()));
    }
}
