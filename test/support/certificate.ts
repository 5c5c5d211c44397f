import { generateKeyPairSync, sign, X509Certificate } from "node:crypto";

const hex = (digits) => Buffer.from(digits, "hex");

function der(tag, ...parts) {
  const content = Buffer.concat(parts);
  const { length } = content;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...size]), content]);
}

const sequence = (...parts) => der(0x30, ...parts);

/** A self-signed certificate for 127.0.0.1 and its key, both as PEM. It is built by hand so that no openssl is needed. */
export function selfSignedCertificate() {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const ecdsaWithSha256 = sequence(der(6, hex("2a8648ce3d040302")));
  const name = sequence(der(0x31, sequence(der(6, hex("550403")), der(12, Buffer.from("Bumpline test")))));
  const validity = sequence(der(0x17, Buffer.from("200101000000Z")), der(0x18, Buffer.from("99991231235959Z")));
  const loopbackName = sequence(der(6, hex("551d11")), der(4, sequence(der(0x87, hex("7f000001")))));
  const isAuthority = sequence(der(6, hex("551d13")), der(4, sequence(der(1, hex("ff")))));
  const [version, serial] = [der(0xa0, der(2, hex("02"))), der(2, hex("01"))];
  const subjectKey = publicKey.export({ type: "spki", format: "der" });
  const extensions = der(0xa3, sequence(loopbackName, isAuthority));
  const body = sequence(version, serial, ecdsaWithSha256, name, validity, name, subjectKey, extensions);
  const signed = sequence(body, ecdsaWithSha256, der(3, hex("00"), sign("sha256", body, privateKey)));
  return { cert: new X509Certificate(signed).toString(), key: privateKey.export({ type: "pkcs8", format: "pem" }) };
}
