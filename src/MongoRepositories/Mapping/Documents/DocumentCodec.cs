using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>The document of one class, whatever is declared.</summary>
internal interface IDocumentCodec
{
    object ReadExactly(ref BsonInput input);

    BsonType WriteExactly(ref BsonOutput output, object value, bool marked);
}

/// <summary>Picks the class of an object or a document, and runs the code that is compiled for it on first use.</summary>
internal sealed class DocumentCodec<T>(DocumentModel document, bool alwaysMarked) : Codec<T>, IDocumentCodec
{
    public DocumentCodec(DocumentModel document)
        : this(document, alwaysMarked: false)
    {
    }

    public override ValueKind Kind => ValueKind.Document;

    public override DocumentModel Document => document;

    private DocumentReader<T> Reader => field ??= ReaderCompiler.Compile<T>(Checked());

    private DocumentWriter<T> Writer => field ??= WriterCompiler.Compile<T>(Checked());

    public override T Read(ref BsonInput input, BsonType type)
    {
        if (type != BsonType.Document)
        {
            return NullOrMismatch(type);
        }

        var named = document.Family.HasSubtypes ? document.Family.MarkedAt(input) : document;
        if (named is null)
        {
            document.Family.RefuseMarkerElsewhere(input);
        }

        return named is null || named == document ? ReadOwn(ref input) : (T)((IDocumentCodec)named.Codec).ReadExactly(ref input);
    }

    public override BsonType Write(ref BsonOutput output, T value)
    {
        if (value is null)
        {
            return BsonType.Null;
        }

        if (typeof(T).IsValueType || value.GetType() == typeof(T))
        {
            Writer(ref output, value, alwaysMarked || document.Marker.IsAlwaysWritten);
            return BsonType.Document;
        }

        var subtype = document.Family.ModelOf(value.GetType()) ?? throw new ValueException(
            $"{value.GetType().Display()} is not a known subtype of {typeof(T).Display()}, so it could not be read back. "
            + $"Make it known with Map<{value.GetType().Display()}>");
        return subtype.WriteAs(ref output, value, typeof(T));
    }

    public object ReadExactly(ref BsonInput input) => ReadOwn(ref input)!;

    public BsonType WriteExactly(ref BsonOutput output, object value, bool marked)
    {
        Writer(ref output, (T)value, marked);
        return BsonType.Document;
    }

    // Taken for a real id, an empty typed id would have each new entity replace the one before.
    public override bool IsUnsetId(object? id) => IsDefault(id) || WrapperAccess<T>.Instance?.HoldsEmptyId((T)id!) == true;

    protected override IBsonSerializer CreateSerializer() => new DocumentSerializer<T>(this);

    private T ReadOwn(ref BsonInput input)
    {
        var (start, saving) = (input, document.Saving);
        input.KeepsUnknown |= saving.KeepsUnknown && !input.IsInsideDocument;
        var value = Reader(ref input);
        if (input.UnknownElements != start.UnknownElements || saving.IsAlwaysRemembered)
        {
            document.Loaded.OnRead(value!, start, input);
        }

        foreach (var observer in document.ReadObservers)
        {
            observer.OnRead(value!, start);
        }

        return value;
    }

    private DocumentModel Checked() =>
        document.Problems is [var problem, ..] ? throw new ValueException(problem.TrimEnd('.'))
        : document.Creator is null ? throw new ValueException(
            $"{typeof(T).Display()} is abstract, and '{document.Family.MarkerElement ?? document.Marker.Element}' names none of its "
            + "known subtypes. Give a subtype the stored name with [TypeAlias], or make it known with Map<T>")
        : document;
}
