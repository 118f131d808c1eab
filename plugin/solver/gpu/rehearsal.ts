/** WebGPU's flag, whose global Node lacks. */
const STORAGE = 128;
/** More than any kernel's largest record. */
const BYTES = 2 ** 12;

/**
 * Runs a pipeline once on buffers of zeros, in which a kernel finds no work. Some drivers, such as lavapipe, leave most
 * of their compiling to the first dispatch.
 */
export async function rehearse(device: GPUDevice, pipeline: GPUComputePipeline, bindingCount: number): Promise<void> {
  const buffers = Array.from({ length: bindingCount }, () => device.createBuffer({ size: BYTES, usage: STORAGE }));
  const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(1);
  pass.end();
  device.queue.submit([encoder.finish()]);
  await device.queue.onSubmittedWorkDone();
  for (const buffer of buffers) buffer.destroy();
}
