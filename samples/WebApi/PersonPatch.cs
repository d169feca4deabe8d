using MongoRepositories;

namespace WebApi;

/// <summary>Tidies the values of a patch as <see cref="PersonInput"/> does, so that PATCH stores what POST would.</summary>
public static class PersonPatch
{
    public static MergePatch<Person> Normalized(MergePatch<Person> patch)
    {
        if (patch.TryGetValue(person => person.Email, out var email))
        {
            patch = patch.With(person => person.Email, PersonInput.Normalized(email));
        }

        return patch.TryGetValue(person => person.Lastname, out var name) ? patch.With(person => person.Lastname, name?.Trim()) : patch;
    }
}
