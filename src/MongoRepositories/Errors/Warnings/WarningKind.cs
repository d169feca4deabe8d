namespace MongoRepositories;

/// <summary>What a warning is about. The log names it, and <see cref="AcceptWarningAttribute"/> takes it.</summary>
public enum WarningKind
{
    /// <summary>Several classes are stored in one collection only because they have the same name.</summary>
    SharedCollection = 1,

    /// <summary>A class holds a value that is not stored, so it does not load as it was saved.</summary>
    UnstoredState = 2,

    /// <summary>An attribute has no effect where it is.</summary>
    IgnoredAttribute = 3,

    /// <summary>An index of an embedded class deletes or refuses the documents that embed it.</summary>
    EmbeddedIndex = 4,

    /// <summary>Unknown elements are kept, but an entity has a converter, so saving it replaces its whole document.</summary>
    ReplacedDocument = 5,

    /// <summary>The words between a method's verb and its By name a property or an enum's member, and have no effect.</summary>
    IgnoredSubject = 10,

    /// <summary>Different items of a collection may meet the conditions of a method's name.</summary>
    DifferentItems = 11,

    /// <summary>Scanning found a class that replaces built-in members, and seems to store nothing in MongoDB.</summary>
    ScannedFake = 12,

    /// <summary>A method hides an inherited one that has other attributes, so a call depends on the interface that it uses.</summary>
    HiddenMethod = 13,

    /// <summary>An index on the server counts as a declared one, but does not do all of its work.</summary>
    UnusableIndex = 14,

    /// <summary>The attributes of an abstract redeclaration are wrong or disagree, so each call of that method throws.</summary>
    InvalidRedeclaration = 15,

    /// <summary>A condition names a member that loads as no constant value where its element is missing.</summary>
    UnknownDefault = 20,

    /// <summary>A value may be stored in a form that loads, but that conditions cannot match or cannot order.</summary>
    UnmatchedForm = 21,

    /// <summary>A stage or the result of an aggregation names a field that the stages before it do not give in that form.</summary>
    PipelineField = 40,

    /// <summary>A range on dates that are stored as text has to compare the texts.</summary>
    DatesAsText = 41,

    /// <summary>A filter or a sort key that requests may use cannot be translated, or is stored in a form without an order.</summary>
    UnusableQuery = 60,

    /// <summary>A repository lives outside any scope, but its calls use a scoped listener, handler, auditor or tenant provider.</summary>
    ScopedService = 65,
}
