import { CpuBackend } from "../cpu/cpu-backend";
export class GpuBackend extends CpuBackend {
  constructor(_e: unknown) {
    super();
  }
}
