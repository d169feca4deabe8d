using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>Questions about everything that a value can hold.</summary>
internal static class ModelGraph
{
    /// <summary>The declared types of the documents in a value, and of those that it refers to.</summary>
    public static IEnumerable<DocumentModel> DocumentsIn(Codec codec, Func<Codec, IEnumerable<DocumentModel>>? expand = null)
    {
        HashSet<DocumentModel> seen = [];
        Queue<Codec> waiting = new([codec]);
        while (waiting.TryDequeue(out var next))
        {
            if (next.Item is { } item)
            {
                waiting.Enqueue(item);
            }

            foreach (var document in (expand?.Invoke(next) ?? []).Prepend(next.Document).OfType<DocumentModel>().Where(seen.Add))
            {
                yield return document;
                foreach (var member in document.Members)
                {
                    waiting.Enqueue(member.Codec);
                }
            }
        }
    }

    /// <summary>Why a value could not be stored or read. A subtype's own problems show when it is used, as it may never be.</summary>
    public static IEnumerable<string> ProblemsOf(Codec codec) => DocumentsIn(codec)
        .SelectMany(document => document.Problems
            .Concat(document.Family.Problems)
            .Concat(document.Members
                .Where(member => member.Codec.Problem is not null)
                .Select(member => $"{document.Type.Display()}.{member.Name}: {member.Codec.Problem}")))
        .Concat(codec.Problem is { } own ? [own] : []);

    /// <summary>How a pipeline's rows are read. A DTO with one member looks like a wrapper, but the entity holds none of it.</summary>
    public static Codec RowCodec(Type row, DocumentModel entity)
    {
        var codec = entity.Mapping.CodecFor(row);
        var members = DocumentsIn(entity.Codec).SelectMany(document => document.Members);
        return codec is IWrapperCodec wrapper && !members.Any(member => member.Codec.Leaf.NonNullable.Type == row)
            ? wrapper.Nested.Document.Codec
            : codec;
    }

    public static bool HasReferences(Codec codec, MappingModel mapping)
    {
        HashSet<Codec> seen = [];
        Queue<Codec> waiting = new([codec.Uncast]);
        while (waiting.TryDequeue(out var next))
        {
            if (next is IReferenceCodec)
            {
                return true;
            }

            var family = next is ObjectCodec ? mapping.FamilyOfObject() : next.Document?.Family;
            var inside = (family?.Models ?? []).SelectMany(model => model.Members, (_, member) => member.Codec)
                .Concat(Composites.PartTypes(next.Type).Select(mapping.CodecFor))
                .Append(next.Item);
            inside.OfType<Codec>().Select(inner => inner.Uncast).Where(seen.Add).ToList().ForEach(waiting.Enqueue);
        }

        return false;
    }
}
