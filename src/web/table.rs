//! A table of the user's data. It is parsed once, and shared by the runs that use it.

use std::sync::Arc;

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::convert::to_js;
use super::settings::Pairs;
use crate::table::{Column, Table, regression};

/// A parsed table.
#[wasm_bindgen]
pub struct DataTable(pub(super) Arc<Table>);

/// What the regression form shows of a table.
#[derive(Serialize, Tsify)]
pub struct TableInfo {
    name: String,
    rows: usize,
    columns: Vec<ColumnInfo>,
}

#[derive(Serialize, Tsify)]
struct ColumnInfo {
    title: String,
    /// Why it cannot be read as numbers, if it cannot.
    problem: Option<String>,
    /// Whether every value that is not missing is 0 or 1.
    binary: bool,
    /// Whether it is text that can only be a predictor.
    categorical: bool,
    /// Whether a formula can refer to it.
    named: bool,
}

fn column_info(column: &Column) -> ColumnInfo {
    let is_binary = |&value: &f64| value.is_nan() || value == 0.0 || value == 1.0;
    let values = column.values.as_ref();
    ColumnInfo {
        title: column.title.clone(),
        problem: values.err().cloned(),
        binary: values.is_ok_and(|values| values.iter().all(is_binary)),
        categorical: column.is_categorical(),
        named: !column.key.is_empty(),
    }
}

#[wasm_bindgen]
impl DataTable {
    /// Parses a file's bytes.
    #[wasm_bindgen(constructor)]
    pub fn new(name: &str, bytes: &[u8]) -> Result<DataTable, JsValue> {
        Ok(Self(Arc::new(Table::read(name.trim(), bytes)?)))
    }

    /// Another handle on the same table. `CompiledSettings` consumes the one that it is given.
    pub fn share(&self) -> DataTable {
        Self(Arc::clone(&self.0))
    }

    /// Its name, size and columns.
    pub fn info(&self) -> Result<Ts<TableInfo>, JsValue> {
        to_js(&TableInfo {
            name: self.0.name.clone(),
            rows: self.0.rows,
            columns: self.0.columns.iter().map(column_info).collect(),
        })
    }

    /// The settings for a regression on columns given by number.
    pub fn regression(
        &self,
        response: usize,
        predictors: &[usize],
        logistic: bool,
    ) -> Result<Ts<Pairs>, JsValue> {
        to_js(&Pairs(regression(&self.0, response, predictors, logistic)?))
    }
}
