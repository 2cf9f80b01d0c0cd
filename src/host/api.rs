//! The host's own handle on the engine.

use super::{
    Context, Error, Frame, Plugin, Profile, Subscription, Value, Worker,
    engine::Engine,
    manager::{self, Manager},
    runner::{Local, Remote, Runner},
    wording,
};
use crate::kernel::Goal;
use serde::{Serialize, de::DeserializeOwned};
use std::{fmt, rc::Rc};

/// One engine and its plugins. It acts under the name `manager`, and has every permission.
///
/// Dropping it fails all that is pending, removes the frames and ends the workers. No `deactivate` runs then.
pub struct Host {
    engine: Rc<Engine>,
    manager: Context,
}

impl Host {
    /// An engine with no plugin but its manager.
    ///
    /// # Panics
    ///
    /// Outside WebAssembly, where there is no browser to run on.
    pub fn new() -> Self {
        let engine = Rc::<Engine>::default();
        let record =
            engine.register(Manager::profile(), Box::new(Local(Manager))).expect("a new engine has no manager");
        drop(engine.change(&record, &record, Goal::Start));
        Self { manager: Context::new(&engine, &record), engine }
    }

    /// Adds an inactive plugin. The context lets other code, such as a component, act as that plugin.
    pub fn register(&self, profile: Profile, plugin: impl Plugin) -> Result<Context, Error> {
        self.add(profile, Local(plugin))
    }

    /// Adds an inactive plugin that runs in a frame.
    pub fn register_frame(&self, profile: Profile, frame: Frame) -> Result<(), Error> {
        let runner = Remote::new(frame, profile.limits);
        self.add(profile, runner).map(drop)
    }

    /// Adds an inactive plugin that runs in a worker.
    pub fn register_worker(&self, profile: Profile, worker: Worker) -> Result<(), Error> {
        let runner = Remote::new(worker, profile.limits);
        self.add(profile, runner).map(drop)
    }

    fn add(&self, profile: Profile, runner: impl Runner + 'static) -> Result<Context, Error> {
        Ok(Context::new(&self.engine, &self.engine.register(profile, Box::new(runner))?))
    }

    /// Stops a plugin and frees its name. It is removed also if its `deactivate` fails.
    pub async fn unregister(&self, name: &str) -> Result<(), Error> {
        let record = self.engine.find(name).ok_or_else(|| wording::not_registered(name))?;
        let (_, manager) = self.manager.parts()?;
        self.engine.unregister(&manager, record).await
    }

    /// Starts a plugin, after those that it requires. A frame or worker has started once it has answered.
    pub async fn activate(&self, name: &str) -> Result<(), Error> {
        manager::request(&self.manager, name, Goal::Start).await
    }

    /// Stops a plugin, after those that require it, and fails the calls to it.
    pub async fn deactivate(&self, name: &str) -> Result<(), Error> {
        manager::request(&self.manager, name, Goal::Stop).await
    }

    /// Whether a plugin has started, and not yet stopped.
    pub fn is_active(&self, name: &str) -> bool {
        manager::is_active(&self.manager, name)
    }

    /// Calls a method of a plugin, as [`Context::call`] does.
    pub async fn call<T: DeserializeOwned>(
        &self,
        plugin: &str,
        method: &str,
        args: impl Serialize,
    ) -> Result<T, Error> {
        self.manager.call(plugin, method, args).await
    }

    /// Emits an event of `manager`, as [`Context::emit`] does.
    pub fn emit(&self, event: &str, payload: impl Serialize) -> Result<(), Error> {
        self.manager.emit(event, payload)
    }

    /// Listens to an event of a plugin, as [`Context::listen`] does.
    pub fn listen(
        &self,
        plugin: &str,
        event: &str,
        listener: impl Fn(&[Value]) + 'static,
    ) -> Result<Subscription, Error> {
        self.manager.listen(plugin, event, listener)
    }

    /// Sets what hears of problems that none of the host's calls would show, such as a message that was refused or a
    /// frame that has stopped answering. It is given the plugin's name. Until then, they go to the console.
    pub fn on_problem(&self, listener: impl Fn(&str, &Error) + 'static) {
        self.engine.on_problem.replace(Some(Rc::new(listener)));
    }
}

impl Default for Host {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Host {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Host").finish_non_exhaustive()
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.engine.input(|kernel, _, now| kernel.dispose(now));
    }
}
