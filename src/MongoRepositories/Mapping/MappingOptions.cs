using System.Reflection;
using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>What a registration says about mapping.</summary>
internal sealed class MappingOptions
{
    public MappingConventions Conventions { get; set; } = MappingConventions.Default;

    public bool MatchesAsLoaded { get; set; }

    public bool KeepsUnknownElements { get; set; }

    public bool Validates { get; set; }

    public bool UnwrapsSingleValues { get; set; }

    public HashSet<Type> KeptAsDocuments { get; } = [];

    public Annotations Annotations { get; } = new();

    public WarningLog Warnings { get; } = new();

    /// <summary>Converters and serializers. Each is given a way to get the codec of the type that it stores.</summary>
    public Dictionary<Type, Func<Func<Type, Codec>, Codec>> Custom { get; } = [];

    public Dictionary<Type, CollectionChoice> CollectionChoices { get; } = [];

    /// <summary>Where to look for subtypes, besides the assembly of their base type.</summary>
    public HashSet<Assembly> Assemblies { get; } = [];
}
