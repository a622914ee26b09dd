export * from './sequential.ts';
