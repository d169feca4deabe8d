using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Warns when an object is read from a form that conditions miss. It looks at a sample, to keep reads fast.</summary>
internal sealed class UnmatchedFormWatch(DocumentModel owner, (MemberModel Member, byte[] Name, StoredForms? Forms)[] watched)
    : IReadObserver
{
    private const int AlwaysSeen = 1000, ThenOneIn = 1000;

    // Threads may lose each other's counts, which only shifts the sample.
    private uint _reads;

    public static void Start(DocumentModel entity, LoadedFields fields)
    {
        foreach (var model in ModelGraph.DocumentsIn(entity.Codec))
        {
            var watched = model.Members
                .Select(member => (Member: member, Name: ElementNames.Encode(member.ElementName), Forms: fields.FormsOf(member.Codec.Leaf)))
                .Where(one => one.Forms is { MayMiss: true } || one.Member.Codec.Kind == Grammar.ValueKind.Dictionary)
                .ToArray();
            if (watched.Length > 0)
            {
                model.Observe(() => new UnmatchedFormWatch(model, watched));
            }
        }
    }

    public void OnRead(object value, BsonInput document)
    {
        if (++_reads > AlwaysSeen && _reads % ThenOneIn != 0)
        {
            return;
        }

        foreach (var (member, name, forms) in watched)
        {
            var element = document;
            if (element.TryFind(name, out var type)
                && (forms is null ? type == BsonType.Array : Misses(forms, member.Codec, element.ReadValue(type))))
            {
                LoadedFields.Warn(
                    owner,
                    member,
                    WarningKind.UnmatchedForm,
                    "has been read from a form that conditions cannot match or cannot order, so they may miss such documents. "
                    + "Rewrite the collection with NormalizeAsync.");
            }
        }
    }

    private static bool Misses(StoredForms forms, Codec codec, BsonValue stored) => codec.Item is { } item
        ? stored is BsonArray items && items.Any(one => Misses(forms, item, one))
        : !stored.IsBsonNull && forms.Misses(stored);
}
