namespace MongoRepositories;

/// <summary>The indexes that the embedded class declares, at any depth, do not apply here. The member's own indexes still do.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class IgnoreIndexesAttribute : Attribute;
