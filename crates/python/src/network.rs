//! A network file in memory.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyString;
use seqclear_commands::call;
use seqclear_formats::{self as formats, Format};
use seqclear_report::draw::{self, Ends};

use crate::error;
use crate::wait::wait;

/// A network, with the model and the expectations that its file gives.
#[pyclass(frozen, eq, module = "seqclear._native")]
#[derive(PartialEq)]
pub(crate) struct NetworkFile(pub(crate) formats::NetworkFile);

#[pymethods]
impl NetworkFile {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, encoding: Option<&str>) -> PyResult<Self> {
        let encoding = encoding.map(str::parse).transpose().map_err(error)?;
        wait(py, move || call::load(&path, encoding).map(Self))
    }

    #[staticmethod]
    fn parse(py: Python<'_>, text: String, origin: String) -> PyResult<Self> {
        let parse = move || formats::NetworkFile::parse(&text, None, &origin);
        wait(py, move || parse().map(Self).map_err(|error| error.to_string()))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let file = self.0.clone();
        wait(py, move || call::save(&file, &path))
    }

    fn to_text(&self, py: Python<'_>, json: bool) -> String {
        py.detach(|| self.0.to_text(if json { Format::Json } else { Format::Ron }))
    }

    fn draw<'py>(
        &self,
        py: Python<'py>,
        dot: bool,
        hide_ends: bool,
    ) -> PyResult<Bound<'py, PyString>> {
        let (network, mut picture) = (self.0.network.clone(), Vec::new());
        let render = if dot { draw::dot } else { draw::svg };
        let ends = if hide_ends { Ends::Hidden } else { Ends::Shown };
        let picture = wait(py, move || {
            render(&mut picture, &network, ends)
                .map(|()| picture)
                .map_err(|error| error.to_string())
        })?;
        PyString::from_bytes(py, &picture)
    }

    fn title(&self) -> Option<&str> {
        self.0.network.name()
    }

    fn names(&self) -> Vec<&str> {
        self.0.network.banks().iter().map(|bank| &*bank.name).collect()
    }

    /// The numbers of banks, debts and swaps.
    fn sizes(&self) -> (usize, usize, usize) {
        let network = &self.0.network;
        (network.banks().len(), network.debts().len(), network.swaps().len())
    }
}
