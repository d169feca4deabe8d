using MongoDB.Bson;
using static MongoRepositories.Template.IndexComparison;

namespace MongoRepositories.Template;

/// <summary>Decides what one collection needs to have its declared indexes. It sends nothing.</summary>
internal sealed class IndexPlan(CollectionIndexes collection, IndexSupport support, bool createsMissing)
{
    // The listed indexes and the planned ones, as the server would list them.
    private readonly List<BsonDocument> _known = [.. collection.Listed];

    public CollectionIndexes Collection => collection;

    public List<string> Problems { get; } = [];

    public List<(DeclaredIndex Index, string Message)> Warnings { get; } = [];

    public List<IndexCreation> Creations { get; } = [];

    public void Add(DeclaredIndex index)
    {
        var alike = index.Forms
            .SelectMany(form => _known.FindAll(one => AreAlike(one, form.Specification)), (form, existing) => (form, existing)).ToList();
        var serving = alike.FindAll(match => collection.HasCollationOf(match.existing, match.form.Specification));
        if (serving.Count > 0)
        {
            var (form, existing) = serving.OrderBy(match => IsHidden(match.existing)).First();
            WarnOfShortfalls(index, form, existing);
            return;
        }

        var wanted = index.Forms.FirstOrDefault(form => support.Accepts(form.Specification)) ?? index.Forms.First();
        var ofOtherCollation = alike.Select(match => match.existing).FirstOrDefault(collection.Listed.Contains);
        if (ofOtherCollation is not null && !index.Specification.Contains("collation"))
        {
            AddBeside(ofOtherCollation, index, wanted);
        }
        else if (_known.Find(one => IsRival(one, wanted.Specification, mayShareName: ofOtherCollation)) is { } rival)
        {
            Problems.Add(Conflict(rival, wanted.Specification));
        }
        else if (createsMissing)
        {
            Create(index, wanted, ifRefused: null);
        }
        else
        {
            Problems.Add(
                $"{collection.Describe(wanted.Specification)} is missing. Create it, with EnsureIndexesAsync or IndexMode.Create.");
        }
    }

    private void WarnOfShortfalls(DeclaredIndex index, IndexForm form, BsonDocument existing)
    {
        if (IsHidden(existing))
        {
            Warnings.Add((index, $"{collection.Describe(existing)} is hidden, so no query uses it. Unhide it with collMod, or drop it."));
        }

        if (form.Shortfall is { } shortfall)
        {
            Warnings.Add((index, $"{collection.Describe(existing)} {shortfall}"));
        }
    }

    // A program has been starting with that index, so nothing here may stop it, or refuse a write that was allowed.
    private void AddBeside(BsonDocument existing, DeclaredIndex index, IndexForm wanted)
    {
        var warning = $"{collection.Describe(existing)} has another collation than the declared index, so queries cannot look text up "
            + "in it. Give the declaration that Collation, or create the declared index.";
        var mayRefuseMore = IsUnique(existing) && !Collations.IsSimple(collection.DefaultCollation);
        if (createsMissing && !mayRefuseMore)
        {
            Create(index, wanted, ifRefused: warning);
        }
        else
        {
            Warnings.Add((index, warning));
        }
    }

    private bool IsRival(BsonDocument existing, BsonDocument declared, BsonDocument? mayShareName) => existing["name"] == declared["name"]
        ? mayShareName is null
        : Overlap(existing, declared) && collection.HasCollationOf(existing, declared);

    private string Conflict(BsonDocument rival, BsonDocument declared)
    {
        var (what, difference) = (collection.Describe(declared), Difference(rival, declared) ?? "collation");
        return collection.Listed.Contains(rival)
            ? $"{what} conflicts with the existing index '{rival["name"]}', which differs in {difference}. "
                + "Drop that index, or declare this one as it is."
            : $"{what} conflicts with the declared index '{rival["name"]}', which differs in {difference}. Declare only one.";
    }

    private void Create(DeclaredIndex index, IndexForm form, string? ifRefused)
    {
        var specification = form.Specification.Clone().AsBsonDocument;

        // These kinds cannot have a collation, and would be given the collection's.
        var takesNoCollation = specification["key"].AsBsonDocument.Values.Any(kind => kind == "text" || kind == "2d");
        if (takesNoCollation && !Collations.IsSimple(collection.DefaultCollation))
        {
            specification["collation"] = Collations.Simple;
        }

        var collation = collection.CollationFor(specification);
        while (_known.Exists(one => one["name"] == specification["name"]))
        {
            specification["name"] = $"{specification["name"]}_{collation["locale"]}";
        }

        Creations.Add(new(index, specification, ifRefused));
        _known.Add(specification.Clone().AsBsonDocument.Set("collation", collation));
        WarnOfShortfalls(index, form, specification);
    }
}

/// <summary>An index to create.</summary>
/// <param name="Index">Its declaration.</param>
/// <param name="Specification">What is sent.</param>
/// <param name="IfRefused">The warning to log if it cannot be created. Without one, that is an error.</param>
internal sealed record IndexCreation(DeclaredIndex Index, BsonDocument Specification, string? IfRefused);
