//! Long computations, run a slice at a time.
//!
//! They are written as `async` functions only so that they can stop and carry on: there is no
//! executor and no waiting. A browser's thread stays free between slices, and dropping a [`Job`]
//! cancels it.

use std::pin::Pin;
use std::task::{Context, Poll, Waker};

/// Additions in one slice: a fraction of a millisecond.
const SLICE: f64 = 1e6;

pub struct Job<T>(Pin<Box<dyn Future<Output = T>>>);

impl<T> Job<T> {
    pub fn new(work: impl Future<Output = T> + 'static) -> Self {
        Self(Box::pin(work))
    }

    /// Runs one slice. After it has returned a result it must not be called again.
    pub fn advance(&mut self) -> Option<T> {
        match self.0.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(result) => Some(result),
            Poll::Pending => None,
        }
    }

    pub fn finish(mut self) -> T {
        loop {
            if let Some(result) = self.advance() {
                return result;
            }
        }
    }
}

/// Counts work, and ends the slice when there has been enough.
#[derive(Default)]
pub struct Pace(f64);

impl Pace {
    pub async fn spend(&mut self, additions: f64) {
        self.0 += additions;
        let end_of_slice = |_: &mut Context| match self.0 < SLICE {
            true => Poll::Ready(()),
            false => {
                self.0 = 0.0;
                Poll::Pending
            }
        };
        std::future::poll_fn(end_of_slice).await;
    }
}
