// Named here, so that the bundler can leave out the rest of the client when this is loaded lazily.
export { GetParameterCommand, ParameterNotFound, SSMClient } from "@aws-sdk/client-ssm";
