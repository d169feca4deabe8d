using System.ComponentModel.DataAnnotations;
using System.Reflection;
using MongoRepositories.Mapping;

namespace MongoRepositories.Validating;

/// <summary>
/// The validation attributes of one class. .NET's <see cref="Validator"/> would miss those on a record's parameters and on stored
/// fields, and would apply those of members that are not stored.
/// </summary>
internal sealed class ClassRules
{
    public ClassRules(Type type, MappingModel mapping)
    {
        var document = mapping.EntityOf(type);
        Attributes = [.. type.GetCustomAttributes<ValidationAttribute>()];
        Members =
        [
            .. Reflect.MembersOf(type)
                .Where(member => member is FieldInfo || (member is PropertyInfo property && property.GetIndexParameters() is []))
                .DistinctBy(member => member.Name)
                .Select(member => MemberRules.Of(type, member, document, mapping))
                .OfType<MemberRules>(),
        ];
    }

    /// <summary>Those on the class itself.</summary>
    public ValidationAttribute[] Attributes { get; }

    /// <summary>The members that have attributes, or may hold objects that do.</summary>
    public MemberRules[] Members { get; }
}
