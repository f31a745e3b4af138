/** Schemas for the name, parameters and other metadata that a user's module or command declares. */
import { z } from "zod";
import { checkParam } from "../../algorithms/params.js";

const value = z.union([z.number(), z.string(), z.boolean()]);

const paramSchema = z
  .object({
    default: value,
    min: z.number().optional(),
    max: z.number().optional(),
    values: z.array(value).min(1).optional(),
    integer: z.boolean().optional(),
    description: z.string().optional(),
    format: z.string().optional(),
  })
  .superRefine((spec, context) => {
    try {
      checkParam({ name: "the parameter is inconsistent", params: { default: spec } }, "default", spec.default);
    } catch (error) {
      context.addIssue({ code: "custom", message: (error as Error).message });
    }
  });

export const aboutSchema = z.object({
  name: z.string().min(1),
  description: z.string().optional(),
  params: z.record(z.string().regex(/^[A-Za-z][\w-]*$/), paramSchema).optional(),
  maxInputBytes: z.number().nonnegative().optional(),
  baseline: z.boolean().optional(),
});

export const moduleAboutSchema = aboutSchema.extend({
  version: z.string().optional(),
  wasm: z.boolean().optional(),
  validates: z.boolean(),
});
