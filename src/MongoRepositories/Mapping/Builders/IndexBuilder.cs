using System.Linq.Expressions;
using MongoRepositories.Mapping;

namespace MongoRepositories;

/// <summary>The further keys and the options of an index that <see cref="EntityBuilder{T}.Index"/> declares.</summary>
/// <typeparam name="T">The class that declares it.</typeparam>
public sealed class IndexBuilder<T>
{
    private readonly List<(string Path, Direction Direction)> _keys = [];
    private readonly List<Action<IndexOptionsAttribute>> _options = [];
    private int _expireAfterSeconds = -1;

    internal IndexBuilder(Expression<Func<T, object?>> member) => Then(member);

    /// <summary>Adds a key, which makes it a compound index.</summary>
    public IndexBuilder<T> Then(Expression<Func<T, object?>> member)
    {
        _keys.Add((MemberPaths.Of(member), Direction.Ascending));
        return this;
    }

    /// <summary>Makes the key that was named last descending.</summary>
    public IndexBuilder<T> Descending()
    {
        _keys[^1] = (_keys[^1].Path, Direction.Descending);
        return this;
    }

    /// <summary>As <see cref="IndexOptionsAttribute.Name"/>.</summary>
    public IndexBuilder<T> Name(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return With(index => index.Name = name);
    }

    /// <summary>As <see cref="IndexOptionsAttribute.Unique"/>.</summary>
    public IndexBuilder<T> Unique() => With(index => index.Unique = true);

    /// <summary>As <see cref="IndexOptionsAttribute.Sparse"/>.</summary>
    public IndexBuilder<T> Sparse() => With(index => index.Sparse = true);

    /// <summary>Indexes only the documents that meet a condition. Its values are read once.</summary>
    public IndexBuilder<T> PartialFilter(Expression<Func<T, bool>> filter)
    {
        ArgumentNullException.ThrowIfNull(filter);
        return With(index => (index.PartialFilter, index.PartialPredicate) = (null, filter));
    }

    /// <summary>As <see cref="IndexOptionsAttribute.PartialFilter"/>.</summary>
    public IndexBuilder<T> PartialFilter(string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        return With(index => (index.PartialFilter, index.PartialPredicate) = (json, null));
    }

    /// <summary>As <see cref="IndexOptionsAttribute.Collation"/>.</summary>
    public IndexBuilder<T> Collation(MongoDB.Driver.Collation collation)
    {
        ArgumentNullException.ThrowIfNull(collation);
        return With(index => index.Collation = collation.ToBsonDocument().ToString());
    }

    /// <summary>As <see cref="IndexedAttribute.ExpireAfterSeconds"/>, for an index with one key.</summary>
    /// <param name="time">Whole seconds, from zero to about 68 years.</param>
    public IndexBuilder<T> ExpireAfter(TimeSpan time)
    {
        var isValid = time.Ticks % TimeSpan.TicksPerSecond == 0 && time.TotalSeconds is >= 0 and <= int.MaxValue;
        _expireAfterSeconds = isValid
            ? (int)time.TotalSeconds
            : throw new ArgumentOutOfRangeException(nameof(time), time, "Give whole seconds, from zero to about 68 years.");
        return this;
    }

    /// <summary>The attribute, and the path of the member that it goes on; no path if it goes on the class.</summary>
    internal (string? Path, IndexOptionsAttribute Index) Build()
    {
        if (_keys is [var only])
        {
            return (only.Path, WithOptions(new IndexedAttribute { Direction = only.Direction, ExpireAfterSeconds = _expireAfterSeconds }));
        }

        var keys = _keys.ConvertAll(key => key.Direction == Direction.Descending ? $"-{key.Path}" : key.Path);
        return _expireAfterSeconds < 0 ? (null, WithOptions(new CompoundIndexAttribute([.. keys]))) : throw new ArgumentException(
            $"The index on {string.Join(", ", keys)} has ExpireAfter, which works only with one key. Give the date an index of its own.");
    }

    private IndexOptionsAttribute WithOptions(IndexOptionsAttribute index)
    {
        _options.ForEach(option => option(index));
        return index;
    }

    private IndexBuilder<T> With(Action<IndexOptionsAttribute> option)
    {
        _options.Add(option);
        return this;
    }
}
