//! A network file in memory.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyList, PyString};
use seqclear_commands::call;
use seqclear_formats::{self as formats, Format};

use crate::error;
use crate::memory::{fitting, string};
use crate::wait::wait;

/// The shortest digits of a float, and 0.3 for 0.1 + 0.2, as in a table. `repr` takes far longer.
#[pyfunction]
pub(crate) fn float_digits(value: f64) -> String {
    // Of two that are equally near, JSON's writer takes the even one as Python does, and `format!` not.
    let shortest = serde_json::Number::from_f64(value).map(|number| number.to_string());
    let digits = shortest.unwrap_or_else(|| value.to_string().to_lowercase());
    formats::without_noise(&digits).unwrap_or(digits)
}

/// A network, with the model and the expectations that its file gives.
#[pyclass(frozen, eq, module = "seqclear._native")]
#[derive(PartialEq)]
pub(crate) struct NetworkFile(pub(crate) Arc<formats::NetworkFile>);

#[pymethods]
impl NetworkFile {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, encoding: Option<&str>) -> PyResult<Self> {
        let encoding = encoding.map(str::parse).transpose().map_err(error)?;
        wait(py, move || call::load(&path, encoding).map(Arc::new).map(Self))
    }

    #[staticmethod]
    fn parse(py: Python<'_>, text: PyBackedStr, origin: String) -> PyResult<Self> {
        let parse = move || formats::NetworkFile::parse(&text, None, &origin);
        wait(py, move || parse().map(Arc::new).map(Self).map_err(|error| error.to_string()))
    }

    fn save(this: Py<Self>, py: Python<'_>, path: PathBuf, force: bool) -> PyResult<()> {
        wait(py, move || call::save(&this.get().0, &path, force))
    }

    fn to_text<'py>(&self, py: Python<'py>, json: bool) -> PyResult<Bound<'py, PyString>> {
        let format = if json { Format::Json } else { Format::Ron };
        fitting(|| string(py, &py.detach(|| self.0.to_text(format))))
    }

    fn title(&self) -> Option<&str> {
        self.0.network.name()
    }

    fn unit(&self) -> Option<&str> {
        self.0.network.unit()
    }

    fn names<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let names = PyList::empty(py);
        self.0.network.banks().iter().try_for_each(|bank| names.append(string(py, &bank.name)?))?;
        Ok(names)
    }

    /// The numbers of banks, debts, swaps and outside references.
    fn sizes(&self) -> (usize, usize, usize, usize) {
        let network = &self.0.network;
        let swaps = network.swaps().len() + network.outside_swaps().len();
        (network.banks().len(), network.debts().len(), swaps, network.references().len())
    }
}
