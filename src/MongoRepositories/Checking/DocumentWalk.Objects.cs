using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Checking;

// The elements of a class's document.
internal sealed partial class DocumentWalk
{
    private readonly Dictionary<DocumentModel, ClassLayout> _layouts = [];

    /// <summary>Null if no object can be made of the document. Reading it then says why.</summary>
    private static DocumentModel? ClassOf(DocumentModel declared, BsonDocument document)
    {
        var (marked, error) = Attempt.Of(() => declared.Family.HasSubtypes ? declared.Family.MarkedIn(document) : null);
        var model = marked ?? declared;
        return error is null && model.Creator is not null ? model : null;
    }

    private static string? ElementThatIsRead(MemberModel member, BsonDocument document) =>
        member.StoredNames.FirstOrDefault(document.Contains);

    private static BsonDocument WithElements(BsonDocument document, List<BsonElement> elements)
    {
        var isSame = elements.Zip(document).All(pair => pair.First.Name == pair.Second.Name
            && ReferenceEquals(pair.First.Value, pair.Second.Value));
        return isSame ? document : new BsonDocument(elements);
    }

    private BsonDocument VisitUntyped(Codec codec, BsonDocument document, Place place) =>
        Attempt.Of(() => MarkedClasses.MarkedIn(document)).Value is { } model
            ? VisitObject(model, document, place)
            : WithElements(document, [.. document.Select(one => new BsonElement(one.Name, Visit(codec, one.Value, place.Inside(AnyKey))))]);

    private BsonDocument VisitObject(DocumentModel model, BsonDocument document, Place place)
    {
        var layout = _layouts.GetValueOrDefault(model) ?? (_layouts[model] = new(model));
        List<BsonElement> elements = [];
        HashSet<MemberModel> misnamed = [];
        foreach (var element in document)
        {
            if (layout.MemberAt(element.Name) is { } member)
            {
                elements.Add(VisitMember(member, element, document, place));
                continue;
            }

            elements.Add(element);
            if (!_loads && layout.MemberNear(element.Name) is { } meant && ElementThatIsRead(meant, document) is null)
            {
                misnamed.Add(meant);
                Fail(place.Inside(element.Name), ElementNames.NamedOtherwise(element.Name, meant.ElementName, meant.Name));
            }
            else
            {
                NoteUnmapped(model, element, place);
            }
        }

        foreach (var expected in layout.Members.Where(expected => !misnamed.Contains(expected.Member)))
        {
            NoteIfMissing(expected, document, place);
        }

        return WithElements(document, elements);
    }

    private BsonElement VisitMember(MemberModel member, BsonElement element, BsonDocument document, Place owner)
    {
        var place = owner.Inside(element.Name).Keeping(owner.IsRoot ? WhyKept(member) : null);
        if (element.Name != ElementThatIsRead(member, document))
        {
            Note(place, DataFindingKind.Unknown, Advice.Superseded);
            return element;
        }

        if (element.Name != member.ElementName)
        {
            Note(place, DataFindingKind.OtherForm, $"{Advice.FormerName(member)} {place.Cure}");
        }

        return new(place.IsKept ? element.Name : member.ElementName, Visit(member.Codec, element.Value, place));
    }

    private static string? WhyKept(MemberModel member) =>
        member.IsId ? Advice.Id : member.Has<ShardKeyAttribute>() ? Advice.ShardKey : null;

    private void NoteUnmapped(DocumentModel model, BsonElement element, Place owner)
    {
        var isKeptBySave = model.ExtraElements is not null || (owner.IsRoot && element.Name == ElementNames.Id);
        if (isKeptBySave)
        {
            return;
        }

        if (element.Name != model.Marker.Element)
        {
            Note(owner.Inside(element.Name), DataFindingKind.Unknown, Advice.Unknown);
        }
        else if (!element.Value.Equals(model.Marker.Value))
        {
            Note(owner.Inside(element.Name), DataFindingKind.OtherForm, Advice.Marker);
        }
    }

    private void NoteIfMissing(ExpectedMember expected, BsonDocument document, Place owner)
    {
        var member = expected.Member;
        var element = ElementThatIsRead(member, document);
        if (element is null && member.DriverMap is { IsRequired: true })
        {
            var reason = $"it is missing, and {member.Name} is marked as required. Store a value, or remove that mark";
            Fail(owner.Inside(member.ElementName), new ValueException(reason));
        }
        else if (element is null && expected.IfMissing is { } ifMissing)
        {
            Note(owner.Inside(member.ElementName), DataFindingKind.Missing, ifMissing);
        }
        else if (element is not null && document[element].IsBsonNull && expected.IfNull is { } ifNull)
        {
            Note(owner.Inside(element), DataFindingKind.Missing, ifNull);
        }
    }
}
