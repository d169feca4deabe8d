using System.Linq.Expressions;

namespace MongoRepositories;

public sealed partial class AllowList<T>
{
    internal List<LambdaExpression> Patches { get; } = [];

    /// <summary>Lets a <see cref="MergePatch{T}"/> change a property, and everything inside it that JSON does not ignore.</summary>
    /// <param name="property">A stored property, such as <c>p => p.Address.City</c>. Requests use its JSON name.</param>
    public AllowList<T> Patch(Expression<Func<T, object?>> property)
    {
        ArgumentNullException.ThrowIfNull(property);
        Patches.Add(property);
        return this;
    }
}
