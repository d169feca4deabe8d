using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>What the rules know of one path: the lists on its way, what it loads as when it is missing, and its forms.</summary>
internal sealed class LoadedField
{
    public LoadedField(string name, ResolvedPath path, LoadedFields fields)
    {
        (Name, Names, Steps, Field) = (name, name.Split('.'), path.Steps, path.Field);
        var lists = Enumerable.Range(1, Steps.Count - 1).Where(IsCrossedList).ToList();
        (FirstList, LastList) = (lists.FirstOrDefault(), lists.LastOrDefault());
        var cases = new AbsentCases(this, fields);
        Cases = [.. Enumerable.Range(1, FirstList > 0 ? FirstList : Steps.Count - 1).SelectMany(cases.At)];
        Forms = Field is null ? null : fields.FormsOf(Field.Codec.Leaf);
        IsMember = Field is not null && OwnerAt(Names.Length) is not null;
        IsAbsentIfNull = IsMember && !HasManyValues && Cases.Length == Names.Length
            && Cases.All(absent => absent is { StandsForNull: true, IsOfSubtypes: false });
    }

    public string Name { get; }

    public string[] Names { get; }

    /// <summary>Where the path starts, and where each of the names that the mapping knows leads.</summary>
    public IReadOnlyList<FieldPath> Steps { get; }

    public FieldPath? Field { get; }

    /// <summary>The first step that is a list whose items the path goes through; zero if there is none.</summary>
    public int FirstList { get; }

    public int LastList { get; }

    /// <summary>Those up to the first list. Inside it, each item has cases of its own.</summary>
    public AbsentCase[] Cases { get; }

    /// <summary>Null if only the written form is read.</summary>
    public StoredForms? Forms { get; }

    /// <summary>Whether it ends at a member, and not at a position or a key.</summary>
    public bool IsMember { get; }

    /// <summary>Whether the documents of all its cases together are just those that a test for null matches.</summary>
    public bool IsAbsentIfNull { get; }

    public bool IsList => Field?.Codec.Kind == ValueKind.Collection;

    public bool HasManyValues => FirstList > 0 || IsList;

    public string Prefix(int steps) => string.Join('.', Names, 0, steps);

    public string After(int steps) => string.Join('.', Names, steps, Names.Length - steps);

    /// <summary>The class whose member a step is; null for a position, a key, and the id inside a reference.</summary>
    public DocumentModel? OwnerAt(int step) =>
        step < Steps.Count && Steps[step].Member?.ElementName == Names[step - 1] && Steps[step - 1].Codec.Leaf is not IReferenceCodec
            ? Steps[step - 1].Codec.Leaf.Document
            : null;

    /// <summary>The last step that is reached from this one through members alone, without a list on the way.</summary>
    public int MemberStepsFrom(int step)
    {
        while (Steps[step].Codec.Kind == ValueKind.Document && OwnerAt(step + 1) is not null)
        {
            step++;
        }

        return step;
    }

    public bool HasPositionBefore(int step) => Names.Take(step).Any(IsPosition);

    /// <summary>Logs, once, that conditions on this field go by what is stored.</summary>
    public void Warn(WarningKind kind, string cause)
    {
        var step = Enumerable.Range(1, Steps.Count - 1).LastOrDefault(one => OwnerAt(one) is not null);
        if (step > 0)
        {
            LoadedFields.Warn(OwnerAt(step)!, Steps[step].Member!, kind, cause);
        }
    }

    public void WarnOfUnknownDefault() => Warn(
        WarningKind.UnknownDefault,
        "has no constant value to load as where its element is missing, so a condition takes it for null there. "
        + "Store the element in every document, or give it a constant initial value.");

    private static bool IsPosition(string name) => name.Length > 0 && name.All(char.IsAsciiDigit);

    private bool IsCrossedList(int step) =>
        Steps[step].Codec.Kind == ValueKind.Collection && step < Names.Length && !IsPosition(Names[step]);
}
