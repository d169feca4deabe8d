using System.Linq.Expressions;
using MongoRepositories.Mapping;

namespace MongoRepositories;

public sealed partial class EntityBuilder<T>
{
    /// <summary>As <see cref="IndexedAttribute"/>, or with further keys as <see cref="CompoundIndexAttribute"/>.</summary>
    /// <param name="member">The first key, such as <c>p => p.Address.City</c> or <c>p => p.Lines.Select(line => line.Sku)</c>.</param>
    /// <param name="configure">Adds further keys and options.</param>
    public EntityBuilder<T> Index(Expression<Func<T, object?>> member, Action<IndexBuilder<T>>? configure = null)
    {
        var builder = new IndexBuilder<T>(member);
        configure?.Invoke(builder);
        var (path, index) = builder.Build();
        return path is null ? Annotate(index) : IndexAt(path, index);
    }

    /// <summary>As <see cref="TextIndexedAttribute"/>, on a member or a nested path.</summary>
    public EntityBuilder<T> TextIndex(Expression<Func<T, object?>> member, int weight = 1) =>
        IndexAt(MemberPaths.Of(member), new TextIndexedAttribute { Weight = weight });

    /// <summary>As <see cref="GeoSpatialIndexedAttribute"/>, on a member or a nested path.</summary>
    public EntityBuilder<T> GeoSpatialIndex(
        Expression<Func<T, object?>> member, GeoIndexKind kind = GeoIndexKind.Sphere, string? name = null) =>
        IndexAt(MemberPaths.Of(member), new GeoSpatialIndexedAttribute { Kind = kind, Name = name });

    /// <summary>As <see cref="IgnoreIndexesAttribute"/>.</summary>
    public EntityBuilder<T> IgnoreIndexes(Expression<Func<T, object?>> member) => Annotate(member, new IgnoreIndexesAttribute());

    /// <summary>As <see cref="LanguageAttribute"/> on the class.</summary>
    public EntityBuilder<T> Language(string name) =>
        Annotate(new LanguageAttribute(name ?? throw new ArgumentNullException(nameof(name))));

    /// <summary>As <see cref="LanguageAttribute"/> on a member.</summary>
    public EntityBuilder<T> Language(Expression<Func<T, object?>> member) => Annotate(member, new LanguageAttribute());

    /// <summary>As <see cref="TextScoreAttribute"/>.</summary>
    public EntityBuilder<T> TextScore(Expression<Func<T, object?>> member) => Annotate(member, new TextScoreAttribute());

    /// <summary>As <see cref="ShardKeyAttribute"/>. A nested path marks the member that holds it.</summary>
    public EntityBuilder<T> ShardKey(Expression<Func<T, object?>> member) =>
        Annotate(MemberPaths.Of(member).Split('.')[0], new ShardKeyAttribute());

    private EntityBuilder<T> IndexAt(string path, Attribute index) =>
        path.Contains('.', StringComparison.Ordinal) ? Annotate(new NestedIndexAttribute(path, index)) : Annotate(path, index);
}
