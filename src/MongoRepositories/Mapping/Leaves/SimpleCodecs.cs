using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

internal sealed class BooleanCodec(IBsonSerializer original) : LeafCodec<bool>(original)
{
    public override ValueKind Kind => ValueKind.Boolean;

    public override bool Read(ref BsonInput input, BsonType type) => type == BsonType.Boolean ? input.ReadBoolean() : NullOrMismatch(type);

    public override BsonType Write(ref BsonOutput output, bool value)
    {
        output.WriteByte(value ? (byte)1 : (byte)0);
        return BsonType.Boolean;
    }
}

internal sealed class ObjectIdCodec(IBsonSerializer original) : LeafCodec<ObjectId>(original)
{
    public override KeyFormat<ObjectId> Keys => new(key => key.ToString(), ObjectId.Parse);

    public override ObjectId Read(ref BsonInput input, BsonType type) =>
        type == BsonType.ObjectId ? input.ReadObjectId() : NullOrMismatch(type);

    public override BsonType Write(ref BsonOutput output, ObjectId value)
    {
        output.Reserve(12);
        value.ToByteArray(output.Written.Array, output.Written.Count - 12);
        return BsonType.ObjectId;
    }

    public override object NewId() => ObjectId.GenerateNewId();
}

internal sealed class BytesCodec(IBsonSerializer original) : LeafCodec<byte[]?>(original)
{
    public override byte[]? Read(ref BsonInput input, BsonType type)
    {
        if (type != BsonType.Binary)
        {
            return NullOrMismatch(type);
        }
        var rest = input;
        var length = rest.ReadInt32();
        if (rest.Take(1)[0] != (byte)BsonBinarySubType.Binary)
        {
            return ReadAsTheDriver(ref input, type);
        }
        input = rest;
        return input.Take(length).ToArray();
    }

    public override BsonType Write(ref BsonOutput output, byte[]? value)
    {
        if (value is null)
        {
            return BsonType.Null;
        }
        output.WriteInt32(value.Length);
        output.WriteByte((byte)BsonBinarySubType.Binary);
        value.CopyTo(output.Reserve(value.Length));
        return BsonType.Binary;
    }
}

internal sealed class GuidCodec(IBsonSerializer original) : LeafCodec<Guid>(original)
{
    public override KeyFormat<Guid> Keys => new(key => key.ToString(), Guid.Parse);

    public override Guid Read(ref BsonInput input, BsonType type)
    {
        if (type != BsonType.Binary)
        {
            return NullOrMismatch(type);
        }
        var length = input.ReadInt32();
        var subtype = input.Take(1)[0];
        return length == 16 && subtype == (byte)BsonBinarySubType.UuidStandard
            ? new Guid(input.Take(16), bigEndian: true)
            : throw new ValueException(
                $"it holds Binary of subtype {subtype}, and a Guid is subtype 4. The byte order of subtype 3 depends on the program that "
                + "wrote it: name that with [BsonGuidRepresentation]");
    }

    public override BsonType Write(ref BsonOutput output, Guid value)
    {
        output.WriteInt32(16);
        output.WriteByte((byte)BsonBinarySubType.UuidStandard);
        value.TryWriteBytes(output.Reserve(16), bigEndian: true, out _);
        return BsonType.Binary;
    }

    // Version 7 grows with time, so new documents land together in the id index.
    public override object NewId() => Guid.CreateVersion7();
}
