/** `terrace-ir/onnx`: runs ONNX models through ONNX Runtime's JavaScript API. */
export { Tensor } from 'onnxruntime-common';
export { InferenceSession } from './session.ts';
