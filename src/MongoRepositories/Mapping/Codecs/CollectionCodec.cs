using System.Collections.Immutable;
using System.Runtime.InteropServices;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>A collection of any type, for code that rebuilds one with other items.</summary>
internal interface ICollectionCodec
{
    object Build(IEnumerable<object?> items);
}

internal sealed class CollectionCodec<TCollection, TItem>(Codec<TItem> item) : Codec<TCollection>, ICollectionCodec
    where TCollection : IEnumerable<TItem>
{
    private readonly Codec<TItem> _item = item;
    private readonly Func<List<TItem>, TCollection> _build = CollectionTypes.Builder<TCollection, TItem>();
    private readonly bool _isReversed = CollectionTypes.IsStoredReversed(typeof(TCollection));

    public override ValueKind Kind => ValueKind.Collection;

    public override Codec Item => _item;

    public override TCollection Read(ref BsonInput input, BsonType type)
    {
        if (type != BsonType.Array)
        {
            return ReadOther(ref input, type);
        }
        List<TItem> items = [];
        var outer = input.Enter();
        while (input.MoveNext(out var itemType))
        {
            input.ReadName();
            items.Add(_item.Read(ref input, itemType));
        }
        input.Exit(outer);
        if (_isReversed)
        {
            items.Reverse();
        }
        return _build(items);
    }

    public override BsonType Write(ref BsonOutput output, TCollection value)
    {
        if (value is null or ImmutableArray<TItem> { IsDefault: true })
        {
            return BsonType.Null;
        }
        ReadOnlySpan<TItem> items = value switch
        {
            List<TItem> list => CollectionsMarshal.AsSpan(list),
            TItem[] array => new ReadOnlySpan<TItem>(array), // A writable span would refuse an array of a subclass.
            _ => (_isReversed ? value.Reverse() : value).ToArray(),
        };
        var start = output.Enter();
        for (var index = 0; index < items.Length; index++)
        {
            var element = output.BeginItem(index);
            var type = _item.Write(ref output, items[index]);
            output.EndElement(element, type);
        }
        output.Exit(start);
        return BsonType.Array;
    }

    public object Build(IEnumerable<object?> items) => _build([.. items.Cast<TItem>()]);

    public override Codec WithItem(Codec item) => new CollectionCodec<TCollection, TItem>((Codec<TItem>)item);

    protected override IBsonSerializer CreateSerializer() => new CollectionSerializer<TCollection>(this);

    private TCollection ReadOther(ref BsonInput input, BsonType type)
    {
        // The driver wraps some collections as { _t: type, _v: items }.
        var wrapped = input;
        if (type == BsonType.Document && wrapped.TryFind(ElementNames.Encode("_v"), out var inner) && inner == BsonType.Array)
        {
            input.Skip(type);
            return Read(ref wrapped, inner);
        }
        return type == BsonType.Null ? default! : NullOrMismatch(type);
    }
}
