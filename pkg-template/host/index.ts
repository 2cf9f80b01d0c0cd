export { PluginService, type Service, type ServiceSource } from '../common/service.js'
export type { FrameAbility } from '../dom/allow.js'
export { transfer } from '../lane/transfer.js'
export { defaultNotifications, type NotificationRoute } from './connection/notifications.js'
export { defaultGateways, PluginConnector, transformUrl, type PluginConnectorOptions } from './connector.js'
export {
  IframePlugin,
  type IframeDeclaration,
  type IframeOptions,
  type IframeProfile,
} from './connectors/iframe.js'
export { WebsocketPlugin, type WebsocketOptions } from './connectors/websocket.js'
export { WebWorkerPlugin, type WebWorkerOptions } from './connectors/worker.js'
export type { Message, RequestParams } from './types/message.js'
export { Engine } from './engine.js'
export { errorCode, type ErrorCode } from './errors.js'
export { parseGrant, type Grant } from './grants.js'
export { PluginManager, type BasePluginManager } from './manager.js'
export { Plugin } from './plugin.js'
export { HostPlugin } from './plugins/host.js'
export { isViewLibrary, LibraryPlugin, type LibraryApi, type LibraryEvents } from './plugins/library.js'
export { createTheme, ThemePlugin, type Theme, type ThemeChanges } from './plugins/theme.js'
export { isView, ViewPlugin, type ViewProfile } from './plugins/view.js'
export { WindowPlugin } from './plugins/window.js'
export type { QueueItem } from './runtime/old-queue.js'
export type {
  Api,
  ApiMap,
  EventCallback,
  EventKey,
  EventParams,
  MethodKey,
  MethodParams,
  PluginApi,
  Status,
  StatusEvents,
} from './types/api.js'
export type { EngineOptions, PluginOptions } from './types/options.js'
export type {
  ExternalProfile,
  LibraryProfile,
  LocationProfile,
  PluginRequest,
  Profile,
} from './types/profile.js'
export type {
  Diagnostic,
  EngineSnapshot,
  PendingSnapshot,
  PluginSnapshot,
  PluginState,
} from './types/reports.js'
