//! The two ways to run a plugin: in the host's program, or over a connection.

use super::{Call, Context, Error, ErrorKind, Plugin, wording};
use crate::{
    connector::peer::{Connection, Connector, Outcome},
    kernel::Limits,
};
use futures_util::future::LocalBoxFuture;
use std::{cell::RefCell, rc::Rc};

type Hook<'a> = LocalBoxFuture<'a, Result<(), Error>>;

/// [`Plugin`], in a form that can be boxed.
pub trait Runner {
    fn is_remote(&self) -> bool;
    fn activate<'a>(&'a self, context: &'a Context) -> Hook<'a>;
    fn deactivate<'a>(&'a self, context: &'a Context) -> Hook<'a>;
    fn call<'a>(&'a self, call: Call, context: &'a Context) -> LocalBoxFuture<'a, Outcome>;
    /// The plugin is inactive, whether or not its hooks have ended.
    fn release(&self, _name: &str) {}
}

pub struct Local<P>(pub P);

impl<P: Plugin> Runner for Local<P> {
    fn is_remote(&self) -> bool {
        false
    }

    fn activate<'a>(&'a self, context: &'a Context) -> Hook<'a> {
        Box::pin(self.0.activate(context))
    }

    fn deactivate<'a>(&'a self, context: &'a Context) -> Hook<'a> {
        Box::pin(self.0.deactivate(context))
    }

    fn call<'a>(&'a self, call: Call, context: &'a Context) -> LocalBoxFuture<'a, Outcome> {
        Box::pin(self.0.call(call, context))
    }
}

pub struct Remote {
    connector: Box<dyn Connector>,
    limits: Limits,
    connection: RefCell<Option<Rc<Connection>>>,
}

impl Remote {
    pub fn new(connector: impl Connector + 'static, limits: Limits) -> Self {
        Self { connector: Box::new(connector), limits, connection: RefCell::default() }
    }

    fn connection(&self) -> Option<Rc<Connection>> {
        self.connection.borrow().clone()
    }
}

impl Runner for Remote {
    fn is_remote(&self) -> bool {
        true
    }

    fn activate<'a>(&'a self, context: &'a Context) -> Hook<'a> {
        Box::pin(async move {
            let connection =
                Connection::open(context.name(), self.limits, &*self.connector, Box::new(context.clone()))?;
            self.connection.replace(Some(connection.clone()));
            connection.connected().await
        })
    }

    fn deactivate<'a>(&'a self, _: &'a Context) -> Hook<'a> {
        Box::pin(async move {
            if let Some(connection) = self.connection() {
                connection.say_farewell().await;
            }
            Ok(())
        })
    }

    fn call<'a>(&'a self, call: Call, context: &'a Context) -> LocalBoxFuture<'a, Outcome> {
        Box::pin(async move {
            let connection = self.connection().ok_or_else(|| wording::not_active(context.name()))?;
            connection.call(&call.caller, &call.route, call.args).await
        })
    }

    fn release(&self, name: &str) {
        if let Some(connection) = self.connection.take() {
            connection.close(Error::new(ErrorKind::Deactivated, format!("Plugin \"{name}\" was deactivated.")));
        }
    }
}
