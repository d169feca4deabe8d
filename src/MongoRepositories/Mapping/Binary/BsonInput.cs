using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Text;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;

namespace MongoRepositories.Mapping;

/// <summary>Reads BSON straight from an array. Every read is checked against the end of the document that it is in.</summary>
internal struct BsonInput(ArraySegment<byte> bytes)
{
    private readonly byte[] _buffer = bytes.Array!;
    private int _position = bytes.Offset;
    private int _limit = bytes.Offset + bytes.Count;
    private int _depth;

    /// <summary>Where the element being read starts, so that an error can name it without any bookkeeping on the way.</summary>
    public int ElementStart { readonly get; set; } = -1;

    public readonly int Position => _position;

    public readonly bool IsInsideDocument => _depth > 0;

    public readonly int Depth => _depth;

    /// <summary>Whether the element being read is named like an item of an array.</summary>
    public readonly bool IsAtItem => _depth > 0 && ElementStart >= 0 && char.IsAsciiDigit((char)_buffer[ElementStart + 1]);

    /// <summary>How many elements so far have had no member to go to.</summary>
    public int UnknownElements { readonly get; set; }

    /// <summary>Whether saving the outermost object keeps those.</summary>
    public bool KeepsUnknown { readonly get; set; }

    /// <summary>Steps into a document or an array. Pass the result to <see cref="Exit"/>.</summary>
    public int Enter()
    {
        var length = ReadInt32();
        if (length < Limits.EmptyDocumentBytes || length - 4 > _limit - _position || _buffer[_position + length - 5] != 0)
        {
            throw Malformed();
        }
        if (++_depth > Limits.ReadDepth)
        {
            throw TooDeep();
        }
        var outer = _limit;
        _limit = _position + length - 5;
        return outer;
    }

    public void Exit(int outer)
    {
        _position = _limit + 1;
        _limit = outer;
        _depth--;
    }

    /// <summary>Starts the next element, whose name comes next. False at the end of the document.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext(out BsonType type)
    {
        if (_position == _limit)
        {
            type = BsonType.EndOfDocument;
            return false;
        }
        ElementStart = _position;
        type = (BsonType)_buffer[_position++];
        return true;
    }

    /// <summary>Reads the name if it is the expected one, which is given with its terminator.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryReadName(byte[] expected)
    {
        if (!_buffer.AsSpan(_position, _limit - _position).StartsWith(expected))
        {
            return false;
        }
        _position += expected.Length;
        return true;
    }

    public ReadOnlySpan<byte> ReadName()
    {
        var length = _buffer.AsSpan(_position, _limit - _position).IndexOf((byte)0);
        return length < 0 ? throw Malformed() : Take(length + 1)[..length];
    }

    /// <summary>Steps into a document and on to the value of one element. False if there is no such element.</summary>
    public bool TryFind(byte[] name, out BsonType type)
    {
        Enter();
        while (MoveNext(out type))
        {
            if (TryReadName(name))
            {
                return true;
            }
            ReadName();
            Skip(type);
        }
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Take(int count)
    {
        if ((uint)count > (uint)(_limit - _position))
        {
            throw Malformed();
        }
        var taken = _buffer.AsSpan(_position, count);
        _position += count;
        return taken;
    }

    public int ReadInt32() => BinaryPrimitives.ReadInt32LittleEndian(Take(4));

    public long ReadInt64() => BinaryPrimitives.ReadInt64LittleEndian(Take(8));

    public double ReadDouble() => BinaryPrimitives.ReadDoubleLittleEndian(Take(8));

    public bool ReadBoolean() => Take(1)[0] switch { 0 => false, 1 => true, _ => throw Malformed() };

    public ObjectId ReadObjectId() => new(Take(12).ToArray());

    public Decimal128 ReadDecimal128()
    {
        var low = (ulong)ReadInt64();
        return Decimal128.FromIEEEBits((ulong)ReadInt64(), low);
    }

    public ReadOnlySpan<byte> ReadUtf8() => Take(ReadInt32()) is [.. var text, 0] ? text : throw Malformed();

    public string ReadString() => Decode(ReadUtf8());

    // Most text is ASCII, which only has to be widened.
    public static string Decode(ReadOnlySpan<byte> utf8) =>
        Ascii.IsValid(utf8) ? Encoding.Latin1.GetString(utf8)
        : System.Text.Unicode.Utf8.IsValid(utf8) ? Encoding.UTF8.GetString(utf8)
        : throw new ValueException("its text is not valid UTF-8");

    public BsonValue ReadValue(BsonType type) => type switch
    {
        BsonType.String => new BsonString(ReadString()),
        BsonType.Int32 => (BsonInt32)ReadInt32(),
        BsonType.Int64 => (BsonInt64)ReadInt64(),
        BsonType.Double => new BsonDouble(ReadDouble()),
        BsonType.Boolean => (BsonBoolean)ReadBoolean(),
        BsonType.DateTime => new BsonDateTime(ReadInt64()),
        BsonType.ObjectId => new BsonObjectId(ReadObjectId()),
        BsonType.Null => BsonNull.Value,
        _ => ReadWith(MongoDB.Bson.Serialization.Serializers.BsonValueSerializer.Instance, type),
    };

    /// <summary>Hands one value to a serializer of the driver's kind, wrapped in a document as it expects.</summary>
    public T ReadWith<T>(IBsonSerializer<T> serializer, BsonType type)
    {
        // Such a serializer recurses without a limit.
        if (IsDeeperThan(type, Limits.ReadDepth - _depth))
        {
            throw TooDeep();
        }
        var start = _position;
        Skip(type);
        byte[] document = [0, 0, 0, 0, (byte)type, (byte)'v', 0, .. _buffer.AsSpan(start, _position - start), 0];
        BinaryPrimitives.WriteInt32LittleEndian(document, document.Length);
        using var reader = new BsonBinaryReader(new ByteBufferStream(new ByteArrayBuffer(document, isReadOnly: true)));
        reader.ReadStartDocument();
        reader.ReadName();
        return serializer.Deserialize(BsonDeserializationContext.CreateRoot(reader));
    }

    /// <summary>Whether documents and arrays nest more than so many levels in the next value, itself included.</summary>
    public readonly bool IsDeeperThan(BsonType type, int levels)
    {
        if (type is not (BsonType.Document or BsonType.Array) || levels <= 0)
        {
            return type is BsonType.Document or BsonType.Array;
        }
        var inside = this;
        inside.Enter();

        // A level takes a type, a name and five bytes of its own, so most values are too short to need the walk.
        const int LeastBytesPerLevel = 7;
        while (inside._limit - inside._position >= levels * LeastBytesPerLevel && inside.MoveNext(out var inner))
        {
            inside.ReadName();
            if (inside.IsDeeperThan(inner, levels - 1))
            {
                return true;
            }
            inside.Skip(inner);
        }
        return false;
    }

    public void Skip(BsonType type)
    {
        switch (type)
        {
            case BsonType.Document or BsonType.Array:
                Exit(Enter());
                return;
            case BsonType.RegularExpression:
                ReadName();
                ReadName();
                return;
            default:
                Take(type switch
                {
                    BsonType.Null or BsonType.Undefined or BsonType.MaxKey or BsonType.MinKey => 0,
                    BsonType.Boolean => 1,
                    BsonType.Int32 => 4,
                    BsonType.Int64 or BsonType.Double or BsonType.DateTime or BsonType.Timestamp => 8,
                    BsonType.ObjectId => 12,
                    BsonType.Decimal128 => 16,
                    BsonType.String or BsonType.Symbol or BsonType.JavaScript => ReadInt32(),
                    BsonType.Binary => ReadInt32() is >= 0 and var length ? length + 1 : -1,
                    BsonType.JavaScriptWithScope => ReadInt32() - 4,
                    _ => -1,
                });
                return;
        }
    }

    public static ValueException Malformed() => new("it is not well-formed BSON");

    private static ValueException TooDeep() =>
        new($"it is nested more than {Limits.ReadDepth} levels deep. Flatten the document, or leave that element out of the class");
}
