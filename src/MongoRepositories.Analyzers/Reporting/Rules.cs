using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using MongoRepositories.Grammar;

namespace MongoRepositories.Analyzers;

/// <summary>The diagnostics. An error is what registration would refuse; a warning is what it may refuse, or a likely bug.</summary>
internal static class Rules
{
    /// <summary>The key of the diagnostic property that holds the text to put in place of what is underlined.</summary>
    public const string Replacement = nameof(Replacement);

    public static readonly DiagnosticDescriptor UnknownProperty = Error("MREP001", "The entity has no such property");
    public static readonly DiagnosticDescriptor NameSyntax = Error("MREP002", "The name is not a query");
    public static readonly DiagnosticDescriptor ParameterCount = Error("MREP003", "The method has too few or too many parameters");
    public static readonly DiagnosticDescriptor ParameterType = Error("MREP004", "A parameter has the wrong type");
    public static readonly DiagnosticDescriptor UnsuitableKeyword = Error("MREP005", "The keyword does not suit the property");
    public static readonly DiagnosticDescriptor ReturnType = Error("MREP006", "The query cannot give this result");
    public static readonly DiagnosticDescriptor AmbiguousName = Error("MREP007", "The name can be read in two ways");
    public static readonly DiagnosticDescriptor SpecialParameter = Error("MREP008", "A sort, page or limit clashes with the method");
    public static readonly DiagnosticDescriptor DeclaredQuery = Error("MREP009", "The declared query is wrong");
    public static readonly DiagnosticDescriptor IdType = Error("MREP010", "The id type is not the entity's");
    public static readonly DiagnosticDescriptor SeveralEntities = Error("MREP011", "The repository has several entities");

    public static readonly DiagnosticDescriptor ParameterOrder = Warning("MREP101", "The parameters are not in the order of the name");
    public static readonly DiagnosticDescriptor Unanswered = Warning(
        "MREP102", "The method needs an implementation", " If a fragment or base class in another project answers it, suppress this.");
    public static readonly DiagnosticDescriptor NeedsMapping = Warning(
        "MREP103", "The method does not work with the default mapping", " If the mapping provides for it, suppress this.");
    public static readonly DiagnosticDescriptor MisspeltField = Warning("MREP104", "A field in JSON looks like a misspelt property");
    public static readonly DiagnosticDescriptor IgnoredAttribute = Warning("MREP105", "An attribute of the entity does nothing");
    public static readonly DiagnosticDescriptor EmbeddedExpiry = Warning("MREP106", "The expiry of a part deletes the whole document");
    public static readonly DiagnosticDescriptor IgnoredSubject = Warning("MREP107", "The words before By have no effect");
    public static readonly DiagnosticDescriptor DifferentItems = Warning("MREP108", "Different items may meet the conditions");
    public static readonly DiagnosticDescriptor NullResult = Warning("MREP109", "The single result can be null");
    public static readonly DiagnosticDescriptor NoTransaction = Warning("MREP110", "[Transactional] does nothing here");
    public static readonly DiagnosticDescriptor HiddenMethod = Warning("MREP111", "The method hides one with other attributes");
    public static readonly DiagnosticDescriptor InvalidRedeclaration = Warning("MREP112", "The attributes of a redeclaration are wrong");

    public static ImmutableArray<DiagnosticDescriptor> All { get; } = ImmutableArray.Create(
        UnknownProperty, NameSyntax, ParameterCount, ParameterType, UnsuitableKeyword, ReturnType, AmbiguousName, SpecialParameter,
        DeclaredQuery, IdType, SeveralEntities, ParameterOrder, Unanswered, NeedsMapping, MisspeltField, IgnoredAttribute, EmbeddedExpiry,
        IgnoredSubject, DifferentItems, NullResult, NoTransaction, HiddenMethod, InvalidRedeclaration);

    public static DiagnosticDescriptor For(ProblemKind kind) => kind switch
    {
        ProblemKind.UnknownProperty => UnknownProperty,
        ProblemKind.ParameterCount => ParameterCount,
        ProblemKind.ParameterType => ParameterType,
        ProblemKind.UnsuitableKeyword => UnsuitableKeyword,
        ProblemKind.ReturnType => ReturnType,
        ProblemKind.AmbiguousName => AmbiguousName,
        ProblemKind.SpecialParameter => SpecialParameter,
        _ => NameSyntax,
    };

    private static DiagnosticDescriptor Error(string id, string title) => Rule(id, title, "", DiagnosticSeverity.Error);

    private static DiagnosticDescriptor Warning(string id, string title, string doubt = "") =>
        Rule(id, title, doubt, DiagnosticSeverity.Warning);

    private static DiagnosticDescriptor Rule(string id, string title, string doubt, DiagnosticSeverity severity) => new(
        id,
        title,
        "{0}: {1}" + doubt,
        SymbolFacts.Library,
        severity,
        isEnabledByDefault: true,
        helpLinkUri: $"docs/analyzer.md#{id.ToLowerInvariant()}");
}
