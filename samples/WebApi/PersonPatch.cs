using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using MongoRepositories;

namespace WebApi;

/// <summary>Holds the members of a patch to the rules of <see cref="PersonInput"/>, so that PATCH stores only what POST would.</summary>
public static class PersonPatch
{
    public static Dictionary<string, string[]> Errors(MergePatch<Person> patch)
    {
        Dictionary<string, string[]> errors = [];
        Check(nameof(PersonInput.Age), patch.TryGetValue(person => person.Age, out var age), age);
        Check(nameof(PersonInput.Email), patch.TryGetValue(person => person.Email, out var email), email);
        Check(nameof(PersonInput.Lastname), patch.TryGetValue(person => person.Lastname, out var lastname), lastname);
        return errors;

        void Check(string member, bool isGiven, object? value)
        {
            List<ValidationResult> results = [];
            if (isGiven && !Validator.TryValidateProperty(value, new(new PersonInput()) { MemberName = member }, results))
            {
                errors[JsonNamingPolicy.CamelCase.ConvertName(member)] = [.. results.Select(result => result.ErrorMessage!)];
            }
        }
    }

    public static MergePatch<Person> Normalized(MergePatch<Person> patch)
    {
        if (patch.TryGetValue(person => person.Email, out var email))
        {
            patch = patch.With(person => person.Email, PersonInput.Normalized(email));
        }

        return patch.TryGetValue(person => person.Lastname, out var name) ? patch.With(person => person.Lastname, name?.Trim()) : patch;
    }
}
