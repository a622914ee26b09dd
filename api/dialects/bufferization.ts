import '../../passes/index.ts';

export {
  AllocTensor,
  Clone,
  Dealloc,
  DeallocTensor,
  MaterializeInDestination,
  ToBuffer,
  ToTensor,
} from '../../dialects/bufferization/index.ts';
