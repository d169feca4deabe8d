using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

internal sealed class NullableCodec<T>(Codec<T> value) : Codec<T?>
    where T : struct
{
    private readonly Codec<T> _value = value;

    public override ValueKind Kind => _value.Kind;

    public override Codec? Item => _value.Item;

    public override DocumentModel? Document => _value.Document;

    public override Codec NonNullable => _value;

    public override string? Problem => _value.Problem;

    public override bool IsTextOrObjectId => _value.IsTextOrObjectId;

    public override IWrapperCodec? Wrapper => _value.Wrapper;

    public override bool IsWholeNumber => _value.IsWholeNumber;

    public override BsonValue? EarlierForm(BsonValue written) => _value.EarlierForm(written);

    public override T? Read(ref BsonInput input, BsonType type) =>
        type is BsonType.Null or BsonType.Undefined ? null : _value.Read(ref input, type);

    public override BsonType Write(ref BsonOutput output, T? value) =>
        value is { } present ? _value.Write(ref output, present) : BsonType.Null;

    public override Codec AsId() => new NullableCodec<T>((Codec<T>)_value.AsId());

    public override object? NewId() => _value.NewId();

    public override bool IsUnsetId(object? id) => id is null || (_value.IsUnsetId(id) && _value.NewId() is not null);

    public override Codec WithItem(Codec item) => new NullableCodec<T>((Codec<T>)_value.WithItem(item));

    protected override IBsonSerializer CreateSerializer() => new NullableSerializer<T>((IBsonSerializer<T>)_value.Serializer);
}
