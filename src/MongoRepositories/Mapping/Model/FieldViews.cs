using System.Reflection;
using System.Reflection.Emit;

namespace MongoRepositories.Mapping;

/// <summary>Finds the properties that only show a stored field, so that a query can name the field by them.</summary>
internal static class FieldViews
{
    /// <summary>The members and those properties. Names match in any letter case, so <c>Name</c> takes the place of <c>name</c>.</summary>
    public static IEnumerable<MemberModel> AddedTo(DocumentModel document)
    {
        var views = Of(document).ToList();
        return document.Members
            .Where(member => !views.Exists(view =>
                view.Storage == member.Storage && view.Name.Equals(member.Name, StringComparison.OrdinalIgnoreCase)))
            .Concat(views);
    }

    private static IEnumerable<MemberModel> Of(DocumentModel document)
    {
        var fields = document.Members.Where(member => member.Storage is FieldInfo && member.Storage.Name == member.Name).ToList();
        return from property in Reflect.MembersOf(document.Type).OfType<PropertyInfo>()
               where property.CanRead && document.Members.All(member => member.Name != property.Name)
               from field in fields.Where(one => Shows(property, (FieldInfo)one.Storage)).Take(1)
               select field.Renamed(property.Name);
    }

    private static bool Shows(PropertyInfo property, FieldInfo field)
    {
        var code = Instructions.Of(property.GetMethod!);
        if (code.FindAll(step => step.Member is FieldInfo) is not [var read] || !field.HasSameMetadataDefinitionAs(read.Member!))
        {
            return false;
        }

        // A list is often shown as a read-only wrapper or a copy. Only its name tells that from a selection of its items.
        var isNamesake = field.Name.TrimStart('_').Equals(property.Name, StringComparison.OrdinalIgnoreCase);
        var hasSameItems = CollectionTypes.ItemOf(field.FieldType) is { } item && item == CollectionTypes.ItemOf(property.PropertyType);
        return (isNamesake && hasSameItems) || (field.FieldType.IsAssignableTo(property.PropertyType) && code.TrueForAll(OnlyPassesOn));
    }

    // A debug build returns through a local.
    private static bool OnlyPassesOn(Instruction step) =>
        ((OpCode[])[OpCodes.Ldarg_0, OpCodes.Ldfld, OpCodes.Stloc_0, OpCodes.Br_S, OpCodes.Ldloc_0, OpCodes.Ret]).Contains(step.Code);
}
