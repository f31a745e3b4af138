import { expect, test } from "vitest";
import { doubtAbout } from "../../dist/corpus/one-series.js";
import { inVersionOrder } from "../../dist/corpus/version-order.js";
import { findCorpus } from "../../dist/harness/plan/corpora.js";
import { sandbox } from "../sandbox.js";

const each = (form, versions) => versions.replace(/\S+/g, (version) => form.replace("%", version));
const PYTHON = "1.0.dev1 1.0a1.dev1 1.0a1 1.0a2 1.0b1 1.0rc1 1.0 1.0.post1.dev1 1.0.post1 1.0.1 1.10 1!0.1";

test.each([
  "fw-v1.2.0-rc1 fw-v1.2.0-rc1-3-gabcdef1 fw-v1.2.0 fw-v1.2.0-5-g1a2b3c4 fw-v1.2.0-12-g0123456-dirty fw-v1.2.1",
  each("fw-%-arm64.bin", "1.2 1.2-5-gfedcbaa 1.2-11-g1234567 1.3"),
  "esp32-v9.bin esp32-v10-rc1.bin esp32-v10-rc2.bin esp32-v10.bin esp32-v10.1.bin",
  "stm32f4_9.hex stm32f4_10_beta.hex stm32f4_10.hex",
  "tool-1.7.3 tool_1.8.0 tool_1_9_0 Tool.v1.10.0 tool1.11.0",
  "tool-linux-amd64-1.7.3.tgz tool_1.8.0_linux_x86_64.tar.gz tool_1_9_0_linux_x64.zip",
  "OpenSSL_1_0_2 OpenSSL_1_1_1-pre9 OpenSSL_1_1_1 OpenSSL_1_1_1a openssl-3.0.0",
  ...["%", "p-%.tar.gz", "p-%-py3-none-any.whl"].map((form) => each(form, PYTHON)),
  "1.0.0.dev1 1.0.0a1 1.0.0rc1 1.0.0 1.0.0.post1",
  "1.0.0-alpha 1.0.0-alpha.1 1.0.0-beta 1.0.0-dev 1.0.0-rc.2 1.0.0-rc.10 1.0.0-zeta.1 1.0.0-zeta.2 1.0.0",
  "db-2023-12-31.sql db-20240109.sql db_2024_01_10.sql db-2024.02.01.sql",
  "2024-01-09T09-30-00Z.db 2024-01-09T10-00-00Z.db 2024-01-10T08-00-00Z.db",
  "a_1.0.0~rc1-1_amd64.deb a_1.0.0-1_amd64.deb a_1.0.1-1_amd64.deb",
  "a_1.0.0~rc1-1_amd64.deb a_1.0.0-1_amd64.deb a_1.0.0-2_amd64.deb",
  "a-1.0.0-1.el9.x86_64.rpm a-1.0.0-2.el9.x86_64.rpm a-1.0.1-1.el9.x86_64.rpm",
  "lib-5.0.0.M1.jar lib-5.0.0.RC1.jar lib-5.0.0.Final.jar lib-5.0.0.SP1.jar",
  "go1.9.linux-amd64.tar.gz go1.21rc2.linux-amd64.tar.gz go1.21.0.linux-amd64.tar.gz",
  "app-1.0.0+9f8e7d6.bin app-1.1.0+0a1b2c3.bin app-1.2.0+1234567.bin",
  "os-20.04-focal.img os-22.04-jammy.img",
  "1-first.txt 2-second.txt 10-last.txt",
  "build9 build10",
  "1.0 1.0+5 1.0.post1",
])("%s is one series, in this order", (text) => {
  const names = text.split(" ");
  expect(inVersionOrder(names.toReversed())).toEqual(names);
  expect(inVersionOrder(names.toSorted())).toEqual(names);
  expect(doubtAbout(names)).toBeUndefined();
});

test.each([
  ["app-1.0.0-x64.bin app-1.1.0-arm64.bin", "different builds"],
  ["app-x64-1.0.bin app-arm64-1.1.bin", "different builds"],
  ["app-x64.bin app-arm64.bin", "different builds"],
  ["app-1.0.0.js app-1.0.0.min.js", "different builds"],
  ["app-1.0.0-en.bin app-1.0.0-de.bin", "different builds"],
  ["app-1.0.0 app-1.0.0-cuda app-1.1.0 app-1.1.0-cuda", "different builds"],
  ["app-1.0.0-ubuntu-20.04 app-1.0.0-ubuntu-22.04", "different builds"],
  ["app-1.0.0-ubuntu-20.04 app-1.0.0-ubuntu-22.04 app-1.1.0-ubuntu-22.04", "different builds"],
  ["client-1.0 client-1.1 server-2.0", "different products"],
  ["esp32-v1.bin esp8266-v2.bin", "different products"],
  ["app-1.0.deb app-1.1.rpm", "different types"],
  ["app-1.0.zip app-1.0.tar.gz app-1.1.zip", "the same version"],
  ["v1.2.0-5-g1a2b3c4 v1.2.0-5-gfedcba9", "the same version"],
  ["db-01-02-2024 db-02-01-2024", "do not start with the year"],
])("%s is not clearly one series", (text, doubt) => {
  expect(doubtAbout(inVersionOrder(text.split(" ")))).toContain(doubt);
});

test("a folder with two builds says how to choose, and the order is printed", () => {
  const files = ["x64", "arm64"].flatMap((cpu) => ["9.0", "10.0-rc1", "10.0"].map((n) => [`v/a-1.${n}-${cpu}.bin`, n]));
  const { dir } = sandbox(Object.fromEntries(files));
  const notes = [];
  const pairs = (text) => findCorpus(text, dir, "last", (note) => notes.push(note)).pairs.map(({ name }) => name);
  expect(() => pairs("v")).toThrow(/different builds.*:like=a-1.9.0-arm64.bin.*:like=a-1.9.0-x64.bin/s);
  expect(pairs("v:like=a-1.9.0-x64.bin")).toHaveLength(2);
  expect(notes).toEqual(["Order of versions: a-1.9.0-x64.bin, a-1.10.0-rc1-x64.bin, a-1.10.0-x64.bin"]);
  expect(pairs("v:versions=a-1.10.0-x64.bin,a-1.9.0-arm64.bin")).toEqual(["a-1.10.0-x64.bin..a-1.9.0-arm64.bin"]);
  expect(() => pairs("v:like=b")).toThrow(/has no b$/);
});

test("npm versions keep the order given, with a note if it is not oldest first", () => {
  const notes = [];
  const { pairs } = findCorpus("npm:p:versions=1.0.0,1.0.0-rc.1", ".", "consecutive", (note) => notes.push(note));
  expect(pairs[0].name).toBe("1.0.0..1.0.0-rc.1");
  expect(notes.join()).toContain("they would be 1.0.0-rc.1, 1.0.0");
});
