export type { Apis } from '../common/apis.js'
export type { Contributes } from '../common/contributes.js'
export { PluginService, type Service, type ServiceSource } from '../common/service.js'
export type { FrameAbility } from '../dom/allow.js'
export { transfer } from '../wire/transfer.js'
export { defaultNotifications } from './peer/notifications.js'
export { defaultGateways, PluginConnector, transformUrl } from './api/connector.js'
export {
  IframePlugin,
  type IframeDeclaration,
  type IframeOptions,
  type IframeProfile,
} from './api/connectors/iframe.js'
export { WebsocketPlugin, type WebsocketOptions } from './api/connectors/websocket.js'
export { WebWorkerPlugin, type WebWorkerOptions } from './api/connectors/worker.js'
export type { NotificationRoute, PluginConnectorOptions } from './types/connector.js'
export type { Message, RequestParams } from './types/message.js'
export { Engine } from './api/engine.js'
export { errorCode, type ErrorCode } from '../common/errors.js'
export { parseGrant, type Grant } from './records/grants.js'
export { PluginManager, type BasePluginManager } from './api/manager.js'
export { Plugin } from './api/plugin.js'
export { HostPlugin } from './api/plugins/host.js'
export { isViewLibrary, LibraryPlugin, type LibraryApi, type LibraryEvents } from './api/plugins/library.js'
export { createTheme, ThemePlugin, type Theme, type ThemeChanges } from './api/plugins/theme.js'
export { isView, ViewPlugin, type ViewProfile } from './api/plugins/view.js'
export { WindowPlugin } from './api/plugins/window.js'
export type { QueueItem } from './remix/queue-event.js'
export type {
  Api,
  ApiMap,
  EventCallback,
  EventKey,
  EventParams,
  MethodKey,
  MethodParams,
  MethodResult,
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
export type { Registrable } from './types/registrable.js'
export type {
  Diagnostic,
  EngineSnapshot,
  PendingSnapshot,
  PluginSnapshot,
  PluginState,
} from './types/reports.js'
