using System.Buffers;
using System.Buffers.Binary;
using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;

namespace MongoRepositories.Mapping;

/// <summary>Writes BSON into a pooled array. Call <see cref="Release"/> when done.</summary>
/// <param name="levels">How deep documents and arrays may nest.</param>
/// <param name="bytes">How large the value may be.</param>
internal struct BsonOutput(int levels, int bytes)
{
    // One level more, for the document that a value is wrapped in.
    private static readonly BsonBinaryWriterSettings WriterSettings =
        (BsonBinaryWriterSettings)new BsonBinaryWriterSettings { MaxSerializationDepth = Limits.ReadDepth + 1 }.Freeze();

    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(1024);
    private int _position;
    private int _depth;
    private int _lastName;

    public readonly ArraySegment<byte> Written => new(_buffer, 0, _position);

    /// <summary>The name of the element begun last, for errors.</summary>
    public readonly string? LastName =>
        _lastName == 0 ? null : Encoding.UTF8.GetString(_buffer, _lastName, _buffer.AsSpan(_lastName).IndexOf((byte)0));

    public readonly void Release() => ArrayPool<byte>.Shared.Return(_buffer);

    /// <summary>Starts a document or an array. Pass the result to <see cref="Exit"/>.</summary>
    public int Enter()
    {
        if (++_depth > levels)
        {
            throw TooDeep();
        }
        Reserve(4);
        return _position - 4;
    }

    public void Exit(int start)
    {
        WriteByte(0);
        BinaryPrimitives.WriteInt32LittleEndian(_buffer.AsSpan(start), _position - start);
        _depth--;
        EnsureWithinLimit(_position);
    }

    /// <summary>
    /// Starts an element, given its name with the terminator. Pass the result and the value's type to <see cref="EndElement"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int BeginElement(byte[] name)
    {
        var start = _position;
        name.CopyTo(Reserve(name.Length + 1)[1..]);
        _lastName = start + 1;
        return start;
    }

    public int BeginKey(string key)
    {
        if (key.Contains('\0'))
        {
            throw new ValueException("a key holds the character U+0000, which BSON cannot store in a name");
        }
        var start = _position;
        WriteByte(0);
        WriteText(key);
        return start;
    }

    public int BeginItem(int index)
    {
        var start = _position;
        var room = Reserve(12);
        Utf8Formatter.TryFormat(index, room[1..], out var digits);
        room[digits + 1] = 0;
        _position = start + digits + 2;
        return start;
    }

    public readonly void EndElement(int start, BsonType type) => _buffer[start] = (byte)type;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Reserve(int count)
    {
        if (count > _buffer.Length - _position)
        {
            Grow(count);
        }
        var room = _buffer.AsSpan(_position, count);
        _position += count;
        return room;
    }

    public void WriteByte(byte value) => Reserve(1)[0] = value;

    public BsonType WriteInt32(int value)
    {
        BinaryPrimitives.WriteInt32LittleEndian(Reserve(4), value);
        return BsonType.Int32;
    }

    public BsonType WriteInt64(long value)
    {
        BinaryPrimitives.WriteInt64LittleEndian(Reserve(8), value);
        return BsonType.Int64;
    }

    public BsonType WriteDouble(double value)
    {
        BinaryPrimitives.WriteDoubleLittleEndian(Reserve(8), value);
        return BsonType.Double;
    }

    public BsonType WriteDate(long milliseconds)
    {
        WriteInt64(milliseconds);
        return BsonType.DateTime;
    }

    public BsonType WriteString(string value)
    {
        var start = _position;
        Reserve(4);
        WriteText(value);
        BinaryPrimitives.WriteInt32LittleEndian(_buffer.AsSpan(start), _position - start - 4);
        return BsonType.String;
    }

    public BsonType WriteValue(BsonValue value) => WriteWith(MongoDB.Bson.Serialization.Serializers.BsonValueSerializer.Instance, value);

    /// <summary>Has a serializer of the driver's kind write one value, inside a document as it expects.</summary>
    public BsonType WriteWith<T>(IBsonSerializer<T> serializer, T value)
    {
        const int TypeAt = 4, ValueAt = 7;
        using var stream = new MemoryStream();
        using var writer = new BsonBinaryWriter(stream, WriterSettings);
        writer.WriteStartDocument();
        writer.WriteName("v");
        try
        {
            serializer.Serialize(BsonSerializationContext.CreateRoot(writer), value);
        }
        catch (BsonSerializationException) when (writer.SerializationDepth > WriterSettings.MaxSerializationDepth)
        {
            throw TooDeep();
        }
        writer.WriteEndDocument();
        var written = new ArraySegment<byte>(stream.GetBuffer(), ValueAt, (int)stream.Length - ValueAt - 1);
        var type = (BsonType)stream.GetBuffer()[TypeAt];
        if (new BsonInput(written).IsDeeperThan(type, levels - _depth))
        {
            throw TooDeep();
        }
        written.AsSpan().CopyTo(Reserve(written.Count));
        EnsureWithinLimit(_position);
        return type;
    }

    private readonly ValueException TooDeep() => new(
        $"it is nested more than {levels} levels deep. If objects refer to each other in a circle, "
        + "mark the member that leads back [Transient] or [DocumentReference]");

    private void WriteText(string text)
    {
        var start = _position;
        var room = Reserve((text.Length <= 4096 ? text.Length * 3 : Encoding.UTF8.GetByteCount(text)) + 1);
        if (Utf8.FromUtf16(text, room, out _, out var length, replaceInvalidSequences: false) != OperationStatus.Done)
        {
            throw new ValueException("its text holds half of a surrogate pair, which UTF-8 cannot store");
        }
        room[length] = 0;
        _position = start + length + 1;
    }

    private void Grow(int count)
    {
        // Up to 3 times 4,096 bytes of what is reserved may go unused.
        EnsureWithinLimit((long)_position + count - (16 << 10));
        var larger = ArrayPool<byte>.Shared.Rent(Math.Max(_position + count, _buffer.Length * 2));
        _buffer.AsSpan(0, _position).CopyTo(larger);
        Release();
        _buffer = larger;
    }

    private readonly void EnsureWithinLimit(long size)
    {
        if (size > bytes)
        {
            throw new ValueException(
                "it takes the document past MongoDB's limit of 16 MB. Split the document, or keep large content in GridFS");
        }
    }
}
