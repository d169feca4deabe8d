using MongoDB.Bson;
using MongoRepositories.Checking;

namespace MongoRepositories;

/// <summary>How the documents of a collection differ from what their class reads and writes.</summary>
/// <param name="Documents">How many documents were read.</param>
/// <param name="Findings">By kind, and then by path. Empty if all is as the library writes it.</param>
public sealed record DataReport(long Documents, IReadOnlyList<DataFinding> Findings)
{
    /// <summary>The findings as a list for people to read. It shows names of elements and ids, and no other stored value.</summary>
    public override string ToString() => ReportText.Of(this);
}

/// <summary>One way in which the values at one path differ from what their class reads and writes.</summary>
/// <param name="Path">
/// The stored path, such as <c>lines.price</c>. A dictionary's key is <c>*</c>, and the path of the whole document is empty.
/// </param>
/// <param name="Kind">What is the matter.</param>
/// <param name="Count">How many documents it was found in.</param>
/// <param name="SampleIds">The stored ids of the first five of those.</param>
/// <param name="Advice">The cause and the cure.</param>
public sealed record DataFinding(string Path, DataFindingKind Kind, long Count, IReadOnlyList<BsonValue> SampleIds, string Advice)
{
    /// <summary>The finding on one line.</summary>
    public override string ToString() => ReportText.Of(this);
}

/// <summary>What a <see cref="DataFinding"/> is about.</summary>
public enum DataFindingKind
{
    /// <summary>A value keeps its document from loading.</summary>
    Unreadable,

    /// <summary>A value loads, but the library would write it in another form or under another name.</summary>
    OtherForm,

    /// <summary>A member that is not nullable, or that has an initial value, has no stored value.</summary>
    Missing,

    /// <summary>No member reads an element.</summary>
    Unknown,

    /// <summary>A reference points to a document that does not exist, or that a query filter hides.</summary>
    DanglingReference,
}
