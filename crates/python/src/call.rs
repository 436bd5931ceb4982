//! Running a command.

use std::any::Any;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyList, PyString, PyTuple};
use seqclear_commands::journal::{self, Level};
use seqclear_commands::{Form, Program, Value, Watch, call as commands};
use seqclear_formats::{Entry, Frame};

use crate::error;
use crate::memory::fitting;
use crate::network::NetworkFile;
use crate::wait::watch;

/// The interpreter, and the script that is the `seqclear` command.
type Script = (OsString, OsString);
/// The levels of a DataFrame's index, and each column's header and entries.
type Columns<'py> = (usize, Vec<(String, Vec<Bound<'py, PyAny>>)>);

/// The levels of Python's `logging`, most urgent first.
const LEVELS: [(Level, i32); 3] = [(Level::Warn, 30), (Level::Info, 20), (Level::Debug, 10)];

/// Runs a command line as the `seqclear` command, and returns its exit code.
#[pyfunction]
pub(crate) fn main(words: Vec<OsString>, script: Script) -> u8 {
    let (interpreter, script) = script;
    seqclear_commands::main(Program::Script { interpreter, script }, words)
}

/// Runs a command, and returns its report and what else it left. `tick` is told the progress, and may
/// ask for a stop.
#[pyfunction]
pub(crate) fn call<'py>(
    command: String,
    keywords: BTreeMap<String, Bound<'_, PyAny>>,
    script: Script,
    tick: &Bound<'py, PyAny>,
) -> PyResult<(Bound<'py, PyString>, Reply)> {
    fitting(|| {
        let values = keywords.into_iter().map(|(key, it)| Ok((key, value(&it)?)));
        let values = values.collect::<PyResult<_>>()?;
        let report = |handle: &Watch| {
            let progress = handle.progress().map(|progress| {
                let ends = |range: RangeInclusive<usize>| range.into_inner();
                let (proven, seen) = progress.defaults.map(|it| (it.proven, it.seen)).unzip();
                (progress.done, progress.unit, proven.map(ends), seen.flatten().map(ends))
            });
            if tick.call1((progress,))?.is_truthy()? {
                handle.stop();
            }
            Ok(())
        };
        let (interpreter, script) = script;
        let program = Program::Script { interpreter, script };
        let run = move |watch: &Watch| commands::call(&command, values, program, watch);
        let mut reply = watch(tick.py(), report, run)?;
        let printed = PyString::from_bytes(tick.py(), &std::mem::take(&mut reply.printed))?;
        Ok((printed, Reply(reply.into())))
    })
}

/// Reads what `_keywords.plain` makes.
fn value(given: &Bound<'_, PyAny>) -> PyResult<Value> {
    Ok(if given.is_none() {
        Value::None
    } else if let Ok(truth) = given.cast::<PyBool>() {
        Value::Truth(truth.is_true())
    } else if let Ok(text) = given.cast::<PyString>() {
        // Only a path may be other than Unicode.
        Value::Text(text.to_str().map(OsString::from).or_else(|_| text.extract())?)
    } else if let Ok(digits) = given.cast::<PyBytes>() {
        Value::Number(String::from_utf8_lossy(digits.as_bytes()).into())
    } else if let Ok(items) = given.cast::<PyList>() {
        Value::List(items.iter().map(|item| value(&item)).collect::<PyResult<_>>()?)
    } else if let Ok(entries) = given.cast::<PyTuple>() {
        let entry =
            |it: Bound<'_, PyAny>| Ok((it.get_item(0)?.extract()?, value(&it.get_item(1)?)?));
        Value::Dict(entries.iter().map(entry).collect::<PyResult<_>>()?)
    } else {
        Value::Contents(given.getattr("name")?.extract()?, contents(&given.getattr("contents")?)?)
    })
}

fn contents(given: &Bound<'_, PyAny>) -> PyResult<Arc<dyn Any + Send + Sync>> {
    Ok(if let Ok(network) = given.cast::<NetworkFile>() {
        network.get().0.clone()
    } else if given.is_instance_of::<PyString>() {
        Arc::new(given.extract::<String>()?)
    } else {
        Arc::new(frame(given.extract()?)?)
    })
}

/// Text is `str`, a number is its digits as `bytes`, and a missing value is `None`.
fn frame((levels, columns): Columns<'_>) -> PyResult<Frame> {
    let entry = |value: &Bound<'_, PyAny>| {
        Ok(match value.cast::<PyBytes>() {
            Ok(digits) => Entry::Number(String::from_utf8_lossy(digits.as_bytes()).into()),
            Err(_) if value.is_none() => Entry::Missing,
            Err(_) => Entry::Text(value.extract()?),
        })
    };
    let column = |(header, values): (String, Vec<_>)| {
        Ok((header, values.iter().map(entry).collect::<PyResult<_>>()?))
    };
    Ok(Frame { levels, columns: columns.into_iter().map(column).collect::<PyResult<_>>()? })
}

/// The levels and lines that were logged since the last time. From now on `level` is the lowest.
#[pyfunction]
pub(crate) fn take_log(level: i32) -> Vec<(i32, String)> {
    let lowest = LEVELS.iter().rfind(|(_, it)| *it >= level).map_or(Level::Warn, |it| it.0);
    let number = |level| LEVELS.iter().find(|(it, _)| *it >= level).map_or(0, |it| it.1);
    journal::take(lowest).into_iter().map(|(level, line)| (number(level), line)).collect()
}

/// What a command has left.
#[pyclass(frozen, module = "seqclear._native")]
pub(crate) struct Reply(Arc<commands::Reply>);

#[pymethods]
impl Reply {
    #[getter]
    fn is_unexpected(&self) -> bool {
        self.0.is_unexpected()
    }

    #[getter]
    fn network(&self) -> Option<NetworkFile> {
        self.0.network.clone().map(NetworkFile)
    }

    /// The result as `text`, as a `page` or as a `table`.
    fn render<'py>(&self, py: Python<'py>, form: &str) -> PyResult<Bound<'py, PyString>> {
        let form = match form {
            "text" => Form::Text,
            "page" => Form::Page(Duration::MAX),
            "table" => Form::Table,
            _ => return Err(error(format_args!("there is no form {form:?}"))),
        };
        let reply = Arc::clone(&self.0);
        let render = move |handle: &Watch| reply.render(form, handle);
        let text = fitting(|| watch(py, |_| Ok(()), render))?;
        PyString::from_bytes(py, &text)
    }
}
