/** `terrace-ir/onnx`: runs ONNX models through ONNX Runtime's JavaScript API. */
import { env, Tensor } from 'onnxruntime-common';
import { ModelError } from './file/errors.ts';
import { listSupportedBackends } from './session/options.ts';
import { InferenceSession } from './session/session.ts';

export type { Env, OnnxValue, TypedTensor } from 'onnxruntime-common';
export { env, InferenceSession, listSupportedBackends, ModelError, Tensor };

/** For `import ort from 'terrace-ir/onnx'`. */
export default { env, InferenceSession, listSupportedBackends, ModelError, Tensor };
