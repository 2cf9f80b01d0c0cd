//! A host with one plugin of its own, through which the tests see what other plugins do.

use futures_channel::mpsc::{UnboundedReceiver, UnboundedSender, unbounded};
use futures_util::StreamExt;
use mortise::host::{Call, Context, Error, ErrorKind, Frame, Host, Plugin, Profile, Value, Worker, json};
use std::{fmt::Debug, future::pending};

/// Notes what it is told to, and each call of `hang` as it begins and as it is dropped.
pub struct Probe(pub UnboundedSender<Value>);

struct NoteOnDrop<'a>(&'a Probe);

impl Drop for NoteOnDrop<'_> {
    fn drop(&mut self) {
        self.0.note(json!(["dropped"]));
    }
}

impl Probe {
    pub const METHODS: [&str; 6] = ["note", "echo", "caller", "double", "fail", "hang"];

    fn note(&self, value: Value) {
        // A test may be over before its plugins are.
        drop(self.0.unbounded_send(value));
    }
}

impl Plugin for Probe {
    async fn call(&self, call: Call, _: &Context) -> Result<Value, Error> {
        match call.method() {
            "note" => self.note(call.args().into()),
            "echo" => return Ok(call.args().into()),
            "caller" => return Ok(call.caller().into()),
            "double" => return Ok((2 * call.arg::<i64>(0)?).into()),
            "fail" => return Err(Error::plugin("Out of coffee")),
            _ => {
                self.note(json!(["hanging"]));
                let _dropped = NoteOnDrop(self);
                pending::<()>().await;
            }
        }
        Ok(Value::Null)
    }
}

pub struct Rig {
    pub host: Host,
    pub probe: Context,
    pub notes: UnboundedReceiver<Value>,
    sender: UnboundedSender<Value>,
    problems: UnboundedReceiver<(String, Error)>,
}

impl Rig {
    pub async fn new() -> Self {
        // The runner loads each worker through a script of its own, which changes its origin and its errors.
        js_sys::eval("Worker = Worker.prototype.constructor").unwrap();
        let host = Host::new();
        let ((sender, notes), (report, problems)) = (unbounded(), unbounded());
        host.on_problem(move |plugin, problem| drop(report.unbounded_send((plugin.into(), problem.clone()))));
        let probe = host.register(Profile::new("probe").methods(Probe::METHODS), Probe(sender.clone())).unwrap();
        host.activate("probe").await.unwrap();
        Self { host, probe, notes, sender, problems }
    }

    /// With a plugin in a frame, on another origin.
    pub async fn with_frame(profile: Profile, page: &str) -> Self {
        let rig = Self::new().await;
        rig.host.register_frame(profile, frame(page)).unwrap();
        rig
    }

    pub async fn with_worker(profile: Profile, worker: Worker) -> Self {
        let rig = Self::new().await;
        rig.host.register_worker(profile, worker).unwrap();
        rig
    }

    /// Adds another plugin like the probe.
    pub fn add(&self, profile: Profile) -> Context {
        self.host.register(profile.methods(Probe::METHODS), Probe(self.sender.clone())).unwrap()
    }

    /// A listener that notes each payload.
    pub fn noter(&self) -> impl Fn(&[Value]) + use<> {
        let probe = Probe(self.sender.clone());
        move |payload| probe.note(payload.into())
    }

    /// Calls the plugin named `guest`.
    pub async fn ask(&self, method: &str, args: Value) -> Result<Value, Error> {
        self.host.call("guest", method, args).await
    }

    pub async fn next_note(&mut self) -> Value {
        self.notes.next().await.unwrap()
    }

    /// The notes that have come by now.
    pub fn notes_so_far(&mut self) -> Value {
        std::iter::from_fn(|| self.notes.try_recv().ok()).collect()
    }

    pub async fn next_problem(&mut self) -> (String, ErrorKind) {
        self.problems.next().await.map(|(plugin, problem)| (plugin, problem.kind())).unwrap()
    }
}

pub fn guest() -> Profile {
    Profile::new("guest")
}

/// A page that `npm test -- wasm` has built. The runner's server is on 127.0.0.1, so this name is a second origin.
pub fn frame(page: &str) -> Frame {
    let port = js_sys::eval("location.port").unwrap().as_string().unwrap();
    Frame::new(format!("http://localhost:{port}/.build/guests/{page}.html"))
}

pub fn worker(script: &str) -> Worker {
    Worker::new(format!("/.build/guests/{script}.js"))
}

pub fn inline_worker(code: &str) -> Worker {
    Worker::new(format!("data:text/javascript,{}", js_sys::encode_uri_component(code)))
}

#[track_caller]
pub fn assert_fails<T: Debug>(outcome: Result<T, Error>, kind: ErrorKind, words: &str) {
    let error = outcome.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(words), "{error:?} is no {kind:?} about {words}");
}
