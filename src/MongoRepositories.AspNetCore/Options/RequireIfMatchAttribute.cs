namespace MongoRepositories;

/// <summary>On a <see cref="MergePatch{T}"/> or an <see cref="ETag{T}"/>: a request without <c>If-Match</c> is a 428.</summary>
[AttributeUsage(AttributeTargets.Parameter | AttributeTargets.Property)]
public sealed class RequireIfMatchAttribute : Attribute;
