import { Aws, Duration, RemovalPolicy, Stack } from "aws-cdk-lib";
import { AttributeType, BillingMode, Table } from "aws-cdk-lib/aws-dynamodb";
import { PolicyStatement } from "aws-cdk-lib/aws-iam";
import { BlockPublicAccess, Bucket, BucketEncryption } from "aws-cdk-lib/aws-s3";
import { Construct } from "constructs";
import { RUN_RETENTION_DAYS } from "../core/hosted/store/keys.ts";
import { suppress } from "./nag.ts";
import { bucketName, parameterPath } from "./names.ts";

/** Except when the deployment that made them is rolled back: empty, they would only block its next try. */
const KEEP = RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE;

export const allow = (actions: string[], resources: string[]) => new PolicyStatement({ actions, resources });

/**
 * The table, the bucket and the path of the parameters. All three outlive the stack, and they are named after it,
 * so that a new stack of the same name can take them over.
 */
export class Data extends Construct {
  readonly table: Table;
  readonly bucket: Bucket;
  readonly parameterPath: string;

  constructor(scope: Construct, id: string) {
    super(scope, id);
    const { stackName } = Stack.of(this);
    this.parameterPath = parameterPath(stackName);
    this.table = new Table(this, "Table", {
      tableName: stackName,
      partitionKey: { name: "pk", type: AttributeType.STRING },
      sortKey: { name: "sk", type: AttributeType.STRING },
      billingMode: BillingMode.PAY_PER_REQUEST,
      timeToLiveAttribute: "expires",
      pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
      removalPolicy: KEEP,
    });
    this.bucket = new Bucket(this, "Bucket", {
      bucketName: bucketName(stackName, Aws.ACCOUNT_ID, Aws.REGION),
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      encryption: BucketEncryption.S3_MANAGED,
      enforceSSL: true,
      // A table restored from its backup points to the definitions of that time.
      versioned: true,
      lifecycleRules: [
        {
          prefix: "runs/",
          expiration: Duration.days(RUN_RETENTION_DAYS + 1),
          noncurrentVersionExpiration: Duration.days(1),
        },
        { noncurrentVersionExpiration: Duration.days(35), expiredObjectDeleteMarker: true },
      ],
      removalPolicy: KEEP,
    });
    suppress(
      this.bucket,
      "AwsSolutions-S1",
      "Only the stack's own roles reach the bucket, and their calls are logged.",
    );
  }

  get variables() {
    return {
      BUMPLINE_TABLE: this.table.tableName,
      BUMPLINE_BUCKET: this.bucket.bucketName,
      BUMPLINE_PARAMETERS: this.parameterPath,
    };
  }

  /** Access to the items whose partition key matches one of these patterns. */
  items(actions: ("GetItem" | "PutItem" | "DeleteItem" | "Query")[], partitions: string[]): PolicyStatement {
    return new PolicyStatement({
      actions: actions.map((action) => `dynamodb:${action}`),
      resources: [this.table.tableArn],
      conditions: { "ForAllValues:StringLike": { "dynamodb:LeadingKeys": partitions } },
    });
  }

  objects(actions: ("GetObject" | "PutObject" | "DeleteObject")[], keys: string[]): PolicyStatement {
    return allow(
      actions.map((action) => `s3:${action}`),
      keys.map((key) => this.bucket.arnForObjects(key)),
    );
  }

  /** Without this, S3 reports a missing object as a denial. */
  missingObjects(): PolicyStatement {
    return allow(["s3:ListBucket"], [this.bucket.bucketArn]);
  }

  parameters(actions: ("GetParameter" | "PutParameter" | "DeleteParameter")[], names: string[]): PolicyStatement {
    const arnOf = (name: string) =>
      Stack.of(this).formatArn({ service: "ssm", resource: `parameter${this.parameterPath}/${name}` });
    return allow(
      actions.map((action) => `ssm:${action}`),
      names.map(arnOf),
    );
  }
}
