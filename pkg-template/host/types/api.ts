export type * from '../../common/api.js'
export type { Untyped } from '../../common/untyped.js'
