// Every struct that a method returns. The name of the export is its name in OpenAPI and in the reference.
// Import only types from this folder, except to describe the API: the values bring zod with them.
export * from './changes';
export * from './cluster';
export * from './extended';
export * from './statistics';
export * from './supervisor';
