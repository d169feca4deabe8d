using System.Text;
using MongoDB.Bson;
using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>Runs a codec over a whole value, and turns any failure into a <see cref="MappingException"/> that says where it was.</summary>
internal static class Transcoder
{
    public static T Read<T>(Codec<T> codec, ArraySegment<byte> bytes, BsonType type, string? collection)
    {
        var input = new BsonInput(bytes);
        try
        {
            return codec.Read(ref input, type);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            var (id, path) = type == BsonType.Document ? Locate(bytes, input.ElementStart) : default;
            throw Failure(CannotRead(id is null ? "a value" : $"the document with _id {id}", codec, collection), path, error);
        }
    }

    /// <summary>The error for a document whose end cannot be found.</summary>
    public static MappingException Malformed(Codec codec, string? collection) =>
        Failure(CannotRead("a document", codec, collection), element: null, BsonInput.Malformed());

    /// <summary>The value may be larger than a stored one, as a projection adds copies of its elements.</summary>
    public static T Read<T>(Codec<T> codec, BsonValue value, string? collection) =>
        Write(
            BsonValueCodec<BsonValue>.Instance, value, (codec, collection),
            static (bytes, type, state) => Read(state.codec, bytes, type, state.collection), Limits.ReadDepth, int.MaxValue);

    /// <summary>Writes a value and lends its bytes to <paramref name="use"/>.</summary>
    public static TResult Write<T, TState, TResult>(
        Codec<T> codec, T value, TState state, Func<ArraySegment<byte>, BsonType, TState, TResult> use,
        int levels = Limits.WriteDepth, int size = Limits.DocumentBytes)
    {
        var output = new BsonOutput(levels, size);
        try
        {
            BsonType type;
            try
            {
                type = codec.Write(ref output, value);
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                throw Failure($"Cannot store this {(value?.GetType() ?? codec.Type).Display()}", output.LastName, error);
            }
            return use(output.Written, type, state);
        }
        finally
        {
            output.Release();
        }
    }

    public static string DescribeId(BsonValue id) => Wording.OneLine(id switch
    {
        BsonString text => $"\"{text.Value}\"",
        BsonBinaryData { SubType: BsonBinarySubType.UuidStandard, Bytes.Length: 16 } uuid => uuid.ToGuid().ToString(),
        _ => id.ToString()!,
    });

    private static string CannotRead(string source, Codec codec, string? collection) =>
        $"Cannot read {source}{(collection is null ? "" : $" in collection '{collection}'")} as {codec.Type.Display()}";

    // What user code or the driver says may quote a value, so it stays in the inner exception.
    private static MappingException Failure(string what, string? element, Exception error)
    {
        var where = element is null ? "" : $", at element {Wording.Quote(element)}";
        return error is ValueException
            ? new MappingException($"{what}{where}: {error.Message}.", error.InnerException)
            : new MappingException(
                $"{what}{where}: a constructor, accessor, converter or serializer threw {error.GetType().Name}. See the inner exception.",
                error);
    }

    private static (string? Id, string? Path) Locate(ArraySegment<byte> document, int elementStart)
    {
        string? id = null;
        List<string> path = [];
        try
        {
            var input = new BsonInput(document);
            id = input.TryFind(ElementNames.Encode(ElementNames.Id), out var idType) ? DescribeId(input.ReadValue(idType)) : null;

            input = new BsonInput(document);
            input.Enter();
            while (input.MoveNext(out var type) && input.ElementStart <= elementStart)
            {
                var name = Encoding.UTF8.GetString(input.ReadName());
                if (input.ElementStart == elementStart)
                {
                    return (id, string.Join('.', [.. path, name]));
                }
                var value = input;
                input.Skip(type);
                if (input.Position > elementStart)
                {
                    path.Add(name);
                    input = value;
                    input.Enter();
                }
            }
        }
        catch (Exception error) when (error is ValueException or FormatException or IOException or ArgumentException)
        {
            // A damaged document is described as far as it can be read.
        }
        return (id, path.Count == 0 ? null : string.Join('.', path));
    }
}
