import { expect, it } from "vitest";
import { measureStep } from "../../../core/versions/step.ts";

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
  ["2024-03-01", "2024-01-31", "minor", true],
  ["2024-03-01", "2024-03-09", "patch", false],
  ["jdk-25+36", "jdk-25.0.1+8", "patch", false],
  ["25.0.1+8", "25+36", "patch", true],
  ["25+35", "25+36", "patch", false],
  ["21.0.4+7", "21.0.4.1+1", "patch", false],
  ["curl-8_9_1", "curl-8_10_0", "minor", false],
  ["20-alpine3.19", "22-alpine3.19", "major", false],
  ["20-alpine3.19", "18-alpine3.20", "major", true],
  ["20-alpine3.19", "22-bookworm", "major", false],
  ["20-alpine", "20.11.1-alpine3.19", "patch", false],
  ["jdk17-alpine3.19", "jdk21-alpine3.19", "major", false],
  ["postgis:16-3.4", "postgis:15-3.5", "major", true],
  ["16-bookworm", "15-bullseye", "major", true],
  ["mirror-1.2/node:20", "mirror-1.2/node:22", "major", false],
  ["registry:5000/app:1.0", "app:1.1", "minor", false],
  ["jdk-17.0.9+9", "jdk-17.0.9+11", "patch", false],
  ["8u392-b08", "8u402-b06", "patch", false],
  ["3107.v665000b_51092", "3085.vc4c6977c075a_", "major", true],
  ["1.2.3", "1.2.3-preview.1", "patch", true],
  ["1.2.3-canary.5", "1.2.3", "patch", false],
  ["5.4.0.Final", "5.4.0.CR1", "patch", true],
  ["1.2.3-4", "1.2.3-alpine", "patch", false],
  ["1.20240101.1", "1.20231231.1", "minor", true],
])("%s → %s is a %s step, down: %s", (from, to, size, down) => {
  expect(measureStep(from, to)).toMatchObject({ size, down });
});

it.each([
  ["latest", "1.2.3"],
  ["main", "develop"],
  ["9f86d081884c7d659a2f", "0a1b2c3d4e5f60718293"],
  ["", "1.0.0"],
  ["k8s", "s3"],
  ["retries: 5", "delay: 3"],
])("finds nothing to compare in %j → %j", (from, to) => {
  expect(measureStep(from, to)).toBeUndefined();
});
