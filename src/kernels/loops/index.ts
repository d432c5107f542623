export * from './balance.js';
export * from './certificate.js';
export * from './chain.js';
export * from './components.js';
export * from './steps.js';
export * from './vectors.js';
export * from './window.js';
