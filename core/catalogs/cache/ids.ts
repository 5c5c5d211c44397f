// An import would load all of Web Crypto, and lengthen every cold start.
const crypto = () => process.getBuiltinModule("node:crypto");

export const newId = () => crypto().randomUUID();

export const digestOf = (secret: string) => crypto().createHash("sha256").update(secret).digest("base64url");
