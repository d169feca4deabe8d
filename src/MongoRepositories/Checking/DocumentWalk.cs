using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Checking;

/// <summary>A reference in a document, with the id in the form that the library writes.</summary>
internal readonly record struct StoredReference(string Path, DocumentModel Target, BsonValue Id, string? NamedCollection);

/// <summary>
/// Walks a stored document beside its mapping. Checking and normalizing share it, so that a report promises just what is then done.
/// Each step notes what it sees, and gives its value back in the written form: the very same object, if there is nothing to change.
/// </summary>
internal sealed partial class DocumentWalk(EntityModel entity)
{
    private bool _loads;
    private int _failures;

    /// <summary>What was seen in the last document.</summary>
    public HashSet<Observation> Observations { get; } = [];

    /// <summary>The references in the last document.</summary>
    public HashSet<StoredReference> References { get; } = [];

    private TypeFamily MarkedClasses => field ??= entity.Document.Mapping.FamilyOfObject();

    /// <summary>Gives the document as it is and as it should be; null if it is to stay as it is.</summary>
    public (BsonDocument Stored, BsonDocument Normalized)? Visit(StoredRow row)
    {
        Observations.Clear();
        References.Clear();
        var error = Attempt.Read(entity.Codec, row.Input, BsonType.Document).Error;
        _loads = error is null;
        if (row.Parse() is not { } stored)
        {
            Observations.Add(new("", _loads ? DataFindingKind.OtherForm : DataFindingKind.Unreadable, Advice.Malformed));
            return null;
        }

        var normalized = Visit(entity.Codec, stored, Place.Root);
        return _loads && !ReferenceEquals(normalized, stored) ? (stored, normalized.AsBsonDocument) : null;
    }

    private BsonValue Visit(Codec declared, BsonValue stored, Place place)
    {
        var codec = stored.IsBsonNull || stored.IsBsonUndefined ? declared : declared.NonNullable.Uncast;
        var failuresBefore = _failures;
        var normalized = (codec, stored) switch
        {
            (IReferenceCodec reference, not (BsonNull or BsonUndefined)) => VisitReference(codec, reference, stored, place),
            (IDocumentCodec, BsonDocument document) when ClassOf(codec.Document!, document) is { } model =>
                VisitObject(model, document, place),
            (ObjectCodec, BsonDocument document) => VisitUntyped(codec, document, place),
            (ObjectCodec or ICollectionCodec, BsonArray items) => VisitItems(codec.Item ?? codec, items, place),
            (IDictionaryCodec dictionary, BsonDocument or BsonArray) => VisitDictionary(codec, dictionary, stored, place),
            _ => VisitValue(codec, stored, place),
        };

        // The parts may each load while the whole does not, as when a constructor refuses them.
        var mayBeTheCause = !_loads && _failures == failuresBefore && stored is (BsonDocument or BsonArray);
        if (mayBeTheCause && Attempt.Read(codec, stored).Error is { } error)
        {
            Fail(place, error);
        }

        return normalized;
    }

    private BsonArray VisitItems(Codec item, BsonArray items, Place place)
    {
        var normalized = new BsonArray(items.Select(one => Visit(item, one, place)));
        return normalized.SequenceEqual<BsonValue>(items, ReferenceEqualityComparer.Instance) ? items : normalized;
    }

    private BsonValue VisitValue(Codec codec, BsonValue stored, Place place)
    {
        var (loaded, error) = Attempt.Read(codec, stored);
        if (error is not null)
        {
            Fail(place, error);
            return stored;
        }

        var takesAnyForm = codec.Kind == ValueKind.Any;
        if (takesAnyForm || stored.IsBsonNull)
        {
            return stored;
        }

        if (Attempt.Of(() => codec.ToBsonValue(loaded)).Value is not { } written)
        {
            Note(place, DataFindingKind.OtherForm, Advice.Unwritable);
            return stored;
        }

        if (written.Equals(stored))
        {
            return stored;
        }

        var isExact = Attempt.Of(() => ExactForms.LosesNothing(codec, stored, loaded, written)).Value;
        var loss = ExactForms.IsCustom(codec) ? Advice.Converted : Advice.WouldLose;
        return OtherForm(isExact ? place : place.Keeping(loss), stored, written);
    }

    private BsonValue VisitReference(Codec codec, IReferenceCodec reference, BsonValue stored, Place place)
    {
        var (standIn, error) = Attempt.Read(codec, stored);
        if (error is not null)
        {
            Fail(place, error);
            return stored;
        }

        if (Attempt.Of(() => reference.Target.Id!.Codec.ToBsonValue(reference.IdOf(standIn))).Value is { IsBsonNull: false } id)
        {
            References.Add(new(place.Path, reference.Target, id, reference.CollectionNamedBy(standIn)));
        }

        if (Attempt.Of(() => codec.ToBsonValue(standIn)).Value is not { } written || written.Equals(stored))
        {
            return stored;
        }

        var keepsItsId = IdIn(stored).Equals(IdIn(written));
        return OtherForm(keepsItsId ? place : place.Keeping(Advice.Pointer), stored, written);

        static BsonValue IdIn(BsonValue pointer) =>
            pointer is BsonDocument { ElementCount: 2 } dbRef && dbRef.Contains("$ref") ? dbRef.GetValue("$id", pointer) : pointer;
    }

    private BsonValue OtherForm(Place place, BsonValue stored, BsonValue written)
    {
        var difference = stored.BsonType != written.BsonType ? ""
            : stored.IsString ? " in another spelling"
            : " with another value";
        Observations.Add(new(place.Path, DataFindingKind.OtherForm, place.Cure)
        {
            StoredAs = $"{stored.BsonType}{difference}",
            WrittenAs = written.BsonType.ToString(),
        });
        return place.IsKept ? stored : written;
    }

    private void Note(Place place, DataFindingKind kind, string advice) => Observations.Add(new(place.Path, kind, advice));

    private void Fail(Place place, Exception error)
    {
        _failures++;
        var advice = Advice.Unreadable(error);
        Note(place, DataFindingKind.Unreadable, place.Path == ElementNames.Id ? $"{advice} {Advice.MixedIds}" : advice);
    }

    /// <summary>Where a value is and, if it and all inside it must stay as stored, why.</summary>
    private readonly record struct Place(string Path, string? WhyKept)
    {
        public static Place Root => new("", null);

        public bool IsRoot => Path.Length == 0;

        public bool IsKept => WhyKept is not null;

        public string Cure => WhyKept ?? Advice.Rewritten;

        public Place Inside(string element)
        {
            var name = element.Length == 0 ? "''" : Wording.OneLine(element);
            return this with { Path = IsRoot ? name : $"{Path}.{name}" };
        }

        public Place Keeping(string? why) => this with { WhyKept = WhyKept ?? why };
    }
}
