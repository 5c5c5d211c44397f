import { expect, it } from "vitest";
import { measureStep } from "../../core/pipeline/version-step.ts";

it.each([
  ["1.2.3", "1.2.4", "patch", false],
  ["v1.9.0", "v1.10.0", "minor", false],
  ["4.2.4", "v3.21.4", "major", true],
  ["1.2.0", "1.2.0-rc.1", "patch", true],
  ["1.2.0-rc.10", "1.2.0-rc.9", "patch", true],
  ["1.2.0-beta.3", "1.2.0-rc.1", "patch", false],
  ["1.2.0rc1", "1.2.0", "patch", false],
  ["1.2.3-r4", "1.2.3-r3", "patch", true],
  ["v1.36.3+rke2r1", "v1.36.3+rke2r2", "patch", false],
  ["1.2", "1.2.7", "patch", false],
  ["1.2.7", "1.2", "patch", false],
  ["FROM python3:3.12.1-alpine3.20", "FROM python3:3.11.9-alpine3.21", "minor", true],
  ["app:1.2@sha256:9f86d081884c7d65", "app:1.2@sha256:0a1b2c3d4e5f6071", "patch", false],
  ["uses: actions/checkout@v4", "uses: actions/checkout@v3", "major", true],
  ["17", "21", "major", false],
  ["2024-03-01", "2024-01-31", "major", true],
  ["curl-8_9_1", "curl-8_10_0", "minor", false],
  ["1.20240101.1", "1.20231231.1", "minor", true],
])("%s → %s is a %s step, down: %s", (from, to, size, down) => {
  expect(measureStep(from, to)).toMatchObject({ size, down });
});

it.each([
  ["latest", "1.2.3"],
  ["main", "develop"],
  ["9f86d081884c7d659a2f", "0a1b2c3d4e5f60718293"],
  ["", "1.0.0"],
])("finds nothing to compare in %j → %j", (from, to) => {
  expect(measureStep(from, to)).toBeUndefined();
});
