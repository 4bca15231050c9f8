//! A table that the user has brought. It is read once, and lent to each run.

use std::sync::Arc;

use serde_json::json;
use wasm_bindgen::prelude::*;

use super::to_json;
use crate::table::{Column, Table, regression};

/// A table, read.
#[wasm_bindgen]
pub struct DataTable(pub(super) Arc<Table>);

#[wasm_bindgen]
impl DataTable {
    /// Reads a file's bytes.
    #[wasm_bindgen(constructor)]
    pub fn new(name: &str, bytes: &[u8]) -> Result<DataTable, JsValue> {
        Ok(Self(Arc::new(Table::read(name.trim(), bytes)?)))
    }

    /// Another handle on the same table, for a [`super::CompiledSettings`] to take.
    pub fn share(&self) -> DataTable {
        Self(Arc::clone(&self.0))
    }

    /// Its name, size and columns, as JSON.
    pub fn describe(&self) -> String {
        let column = |column: &Column| {
            let binary = column.values.as_ref().is_ok_and(|values| {
                values
                    .iter()
                    .all(|value| value.is_nan() || [0.0, 1.0].contains(value))
            });
            json!({ "title": column.title, "problem": column.values.as_ref().err(), "binary": binary, "named": !column.key.is_empty() })
        };
        to_json(
            &json!({ "name": self.0.name, "rows": self.0.rows, "columns": self.0.columns.iter().map(column).collect::<Vec<_>>() }),
        )
    }

    /// The settings for a regression on columns given by number, as JSON pairs.
    pub fn regression(
        &self,
        response: usize,
        predictors: &[usize],
        logistic: bool,
    ) -> Result<String, JsValue> {
        Ok(to_json(&regression(
            &self.0, response, predictors, logistic,
        )?))
    }
}
