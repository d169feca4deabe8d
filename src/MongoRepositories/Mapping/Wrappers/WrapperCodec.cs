using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>A wrapper of any type that is stored as its value.</summary>
internal interface IWrapperCodec
{
    /// <summary>The wrapped value, as a path names it. It has no element of its own.</summary>
    MemberModel Value { get; }

    NestedForm Nested { get; }

    /// <summary>Null if it holds nothing, as the default of one of Vogen's types does.</summary>
    object? Unwrap(object wrapper);
}

/// <summary>Stores a wrapper as its value, and also reads the document that it was stored as before.</summary>
internal sealed class WrapperCodec<T, TValue>(WrapperShape shape, Codec<TValue> inner, NestedForm nested) : Codec<T>, IWrapperCodec
{
    private readonly WrapperAccess<T> _access = WrapperAccess<T>.Instance!;
    private readonly byte[] _element = ElementNames.Encode(nested.Element);
    private bool _hasWarned;

    public MemberModel Value { get; } = new()
    {
        Name = shape.Member.Name,
        Storage = shape.Member,
        ElementName = "",
        Codec = inner,
        Attributes = [],
        WritesNull = false,
    };

    public NestedForm Nested => nested;

    public override IWrapperCodec Wrapper => this;

    public override ValueKind Kind => inner.Kind;

    public override string? Problem => inner.Problem;

    public override bool IsTextOrObjectId => inner.IsTextOrObjectId;

    public override bool IsWholeNumber => inner.IsWholeNumber;

    public override KeyFormat<T>? Keys =>
        inner.Keys is { } keys ? new(key => keys.Format(ValueOf(key)), name => Wrap(keys.Parse(name))) : null;

    private Func<T, TValue> ValueOf => field ??= _access.Unwrapper<TValue>();

    private Func<TValue, T> Wrap => field ??= _access.Wrapper<TValue>();

    // Such a struct's default is written as null. Any other struct's is the default of its value.
    private bool DefaultHoldsNothing => shape.InitializedFlag is not null || default(TValue) is null;

    public object? Unwrap(object wrapper) => _access.IsInitialized((T)wrapper) ? ValueOf((T)wrapper) : null;

    public override T Read(ref BsonInput input, BsonType type)
    {
        if (type is BsonType.Null or BsonType.Undefined)
        {
            return DefaultHoldsNothing ? default! : NullOrMismatch(type);
        }

        var element = input;
        if (type != BsonType.Document || !element.TryFind(_element, out var valueType))
        {
            return type == BsonType.Document && IsEmptyDocument(ref input) ? default! : Loaded(inner.Read(ref input, type));
        }

        // At the top level, it is a row of an aggregation.
        if (input.IsInsideDocument)
        {
            WarnOfNestedForm();
        }

        input.Skip(type);
        return valueType == BsonType.Null ? Read(ref element, valueType) : Loaded((TValue)nested.Value.ReadBoxed(ref element, valueType)!);
    }

    public override BsonType Write(ref BsonOutput output, T value) =>
        value is null || !_access.IsInitialized(value) ? BsonType.Null : inner.Write(ref output, ValueOf(value));

    public override BsonValue ToBsonValue(object? value) => inner.ToBsonValue(value is null ? null : Unwrap(value));

    public override BsonValue? EarlierForm(BsonValue written)
    {
        var wasText = written.IsObjectId && inner.IsTextOrObjectId && !nested.Value.IsTextOrObjectId;
        return written is BsonNull or BsonDocument or BsonArray or BsonRegularExpression
            ? null
            : new BsonDocument(nested.Element, wasText ? written.ToString() : written);
    }

    public override Codec AsId() => new WrapperCodec<T, TValue>(shape, (Codec<TValue>)inner.AsId(), nested);

    public override object? NewId() => inner.NewId() is TValue id ? Wrap(id) : null;

    public override bool IsUnsetId(object? id) => id is null || Unwrap(id) is not { } value || inner.IsUnsetId(value);

    public override bool IsEmpty(object? value) => value is null || inner.IsEmpty(Unwrap(value));

    protected override IBsonSerializer CreateSerializer() => new WrapperSerializer<T>(this);

    // A null value was left out of its document.
    private static bool IsEmptyDocument(ref BsonInput input)
    {
        var after = input;
        if (default(TValue) is not null || after.ReadInt32() != Limits.EmptyDocumentBytes)
        {
            return false;
        }

        input.Skip(BsonType.Document);
        return true;
    }

    // A struct's default can be saved without its constructor having seen it, so it must load without that too.
    private T Loaded(TValue value) =>
        typeof(T).IsValueType && !DefaultHoldsNothing && EqualityComparer<TValue>.Default.Equals(value, default) ? default! : Wrap(value);

    private void WarnOfNestedForm()
    {
        if (!_hasWarned)
        {
            _hasWarned = true;
            var mapping = nested.Document.Mapping;
            var seen = EarlierForms.Seen(typeof(T), $"a document, {{ {nested.Element}: ... }}");
            mapping.Warnings.Warn(seen with { Attributes = mapping.Annotations.WithInherited(typeof(T)) });
        }
    }
}
