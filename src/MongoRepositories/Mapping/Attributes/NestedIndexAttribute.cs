namespace MongoRepositories.Mapping;

/// <summary>An index attribute that <c>Map</c> has put on a path of a class. Other uses of the embedded class do not get it.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, AllowMultiple = true)]
internal sealed class NestedIndexAttribute(string path, Attribute index) : Attribute
{
    public string Path => path;

    public Attribute Index => index;
}
